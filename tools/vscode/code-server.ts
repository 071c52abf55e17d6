// Real VS Code, served to a browser on this machine alone.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** Later versions need Node 24. */
const VERSION = '4.100.3';
const HOME = path.resolve(__dirname, `../../node_modules/.cache/code-server-${VERSION}`);
const PACKAGE = path.join(HOME, 'package');
const ENTRY = path.join(PACKAGE, 'out/node/entry.js');

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Light Modern',
  'workbench.tips.enabled': false,
  'telemetry.telemetryLevel': 'off',
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.scrollBeyondLastLine': false,
  'editor.hover.above': false,
  'editor.occurrencesHighlight': 'off',
  'editor.cursorBlinking': 'solid',
  'chat.commandCenter.enabled': false,
  'git.enabled': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'testing.automaticallyOpenTestResults': 'neverOpen',
  'testing.automaticallyOpenPeekView': 'never',
  'security.workspace.trust.startupPrompt': 'always',
};

function run(command: string, args: string[], cwd: string): void {
  execFileSync(command, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Its own install script builds native modules that the tests do not need, and downloads more. */
function install(): void {
  const done = path.join(HOME, 'installed');
  if (fs.existsSync(done)) return;
  fs.rmSync(HOME, { recursive: true, force: true });
  fs.mkdirSync(HOME, { recursive: true });
  run('npm', ['pack', `code-server@${VERSION}`, '--silent'], HOME);
  run('tar', ['xzf', `code-server-${VERSION}.tgz`], HOME);
  const vscode = path.join(PACKAGE, 'lib/vscode');
  for (const folder of [PACKAGE, vscode, path.join(vscode, 'extensions')]) {
    run(
      'npm',
      ['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'],
      folder,
    );
  }
  fs.symlinkSync('node_modules', path.join(vscode, 'node_modules.asar'));
  execFileSync('npm', ['rebuild', 'argon2', '--loglevel=error'], {
    cwd: PACKAGE,
    env: { ...process.env, npm_config_build_from_source: 'true' },
  });
  fs.writeFileSync(done, '');
}

export interface CodeServer {
  address: string;
  /** It asks for this, since any user of the machine can reach the port. */
  password: string;
  stop(): void;
}

/** Starts it with an extension installed, and with all its data in a folder. */
export async function startCodeServer(folder: string, vsix: string): Promise<CodeServer> {
  install();
  const data = path.join(folder, 'data');
  fs.mkdirSync(path.join(data, 'User'), { recursive: true });
  fs.writeFileSync(path.join(data, 'User/settings.json'), JSON.stringify(SETTINGS));
  const password = crypto.randomUUID();
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: '{}',
    PASSWORD: password,
    XDG_DATA_HOME: data,
    XDG_CONFIG_HOME: data,
  };
  const common = [ENTRY, '--user-data-dir', data, '--extensions-dir', path.join(folder, 'extensions')];
  execFileSync(process.execPath, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });

  const flags = [
    '--bind-addr',
    '127.0.0.1:0',
    '--disable-telemetry',
    '--disable-update-check',
    '--disable-proxy',
  ];
  const server = spawn(process.execPath, [...common, ...flags], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = (): void => {
    if (server.exitCode === null) process.kill(-server.pid!, 'SIGKILL');
  };
  return new Promise((resolve, reject) => {
    let output = '';
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (text) => {
        output += text;
        const address = /listening on (http:\S+)/.exec(output)?.[1];
        if (address) resolve({ address, password, stop });
      });
    }
    server.on('exit', () => reject(new Error(`code-server ended:\n${output}`)));
  });
}
