// Node for Windows, under wine. It needs Debian's packages wine and wine64, and micromamba to fetch Node from conda-forge.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** Exact, so that a new release elsewhere cannot turn a run red. */
const NODE_VERSION = '22.22.2';

/** Debian keeps these out of the PATH. */
export const WINE = '/usr/lib/wine/wine64';
const WINE_SERVER = '/usr/lib/wine/wineserver';

export const WINDOWS_NODE = 'C:\\nodejs\\node.exe';

/** Says what this machine lacks, if anything. */
export function obstacleToWine(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return 'they need Linux on x86-64';
  if (!fs.existsSync(WINE)) return `${WINE} is missing. Install Debian's packages wine and wine64`;
  if (spawnSync('micromamba', ['--version']).error) return 'micromamba is missing. Put it on the PATH';
  return undefined;
}

/** One imitation of Windows, in a folder of its own. */
export class Wine {
  /** The folder that is `C:\`. */
  readonly drive: string;
  /** What `WINE` needs in its environment. */
  readonly variables: Record<string, string>;

  constructor(readonly folder: string) {
    this.drive = path.join(folder, 'drive_c');
    this.variables = {
      WINEPREFIX: folder,
      WINEDEBUG: '-all',
      // Otherwise wine offers to download .NET and a browser, and writes menus into the home folder.
      WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
      WINEPATH: path.win32.dirname(WINDOWS_NODE),
      // Wine reads the names of files by it.
      LC_ALL: 'C.UTF-8',
    };
  }

  /** Does nothing if an earlier run has finished it. */
  setUp(): void {
    const mark = path.join(this.folder, `has-node-${NODE_VERSION}`);
    if (fs.existsSync(mark)) return;
    fs.rmSync(this.folder, { recursive: true, force: true });
    fs.mkdirSync(this.folder, { recursive: true });
    this.run(WINE, ['wineboot', '--init']);
    this.run(WINE, ['winecfg', '-v', 'win10']);
    const source = ['--override-channels', '--channel', 'conda-forge', '--platform', 'win-64'];
    const target = ['--prefix', path.join(this.drive, 'nodejs'), `nodejs=${NODE_VERSION}`];
    this.run('micromamba', ['create', '--yes', '--quiet', ...source, ...target]);
    // The server saves the settings as it ends.
    this.run(WINE_SERVER, ['--wait']);
    fs.writeFileSync(mark, '');
  }

  /** Keeps wine's services up between programs. Starting them takes seconds. */
  start(): void {
    this.stop();
    this.run(WINE_SERVER, ['--persistent']);
    this.run(WINE, ['wineboot']);
  }

  /** Ends every program of this folder's Windows. */
  stop(): void {
    for (const flag of ['--kill', '--wait']) {
      spawnSync(WINE_SERVER, [flag], { env: { ...process.env, ...this.variables }, timeout: 30_000 });
    }
  }

  private run(command: string, args: string[]): void {
    // Wine's services would hold a pipe open, so the output goes to a file.
    const log = path.join(this.folder, 'set-up.log');
    const output = fs.openSync(log, 'w');
    try {
      const env = { ...process.env, ...this.variables };
      execFileSync(command, args, { env, stdio: ['ignore', output, output], timeout: 300_000 });
    } catch (cause) {
      throw new Error(`${[command, ...args].join(' ')} has failed:\n${fs.readFileSync(log, 'utf8')}`, {
        cause,
      });
    } finally {
      fs.closeSync(output);
    }
  }
}
