// Projects on the drive of the wine that `npm run test:windows` has set up.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { expect } from 'chai';
import { WINDOWS_NODE, Wine, WINE } from '../../tools/test/wine';
import { inheritedVariables, lines, Project } from '../support/project';

if (!process.env.WINEPREFIX) throw new Error('These tests need wine. Run: npm run test:windows');
const wine = new Wine(process.env.WINEPREFIX);

/** It holds the installed packages. */
const WORK = path.join(wine.drive, 'Work');
const scratch = fs.mkdtempSync(path.join(WORK, 'run-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

export const COMMAND = 'C:\\Work\\node_modules\\fredastaire\\dist\\src\\cli\\main.js';
export const MOCHA = 'C:\\Work\\node_modules\\mocha\\bin\\mocha.js';

export const manifest = (settings: object = {}) => JSON.stringify({ name: 'shop', fredastaire: settings });

interface Options {
  /** Another spelling of the project's folder. */
  cwd?: string;
}

export interface Running {
  pid: number;
  /** Both streams, so far. */
  output(): string;
  ended: Promise<{ code: number | null; out: string; lines: string[] }>;
}

/** Its commands run on Windows. Its folder has a space, brackets and capitals in its name. */
export class WindowsProject extends Project {
  override dir = fs.mkdtempSync(path.join(scratch, 'My Shop (x86) '));
  readonly windowsDir = path.win32.join('C:\\', path.relative(wine.drive, this.dir));

  constructor(files: Record<string, string>) {
    super();
    this.write({ 'package.json': manifest(), ...files });
  }

  /** Starts Node. Wine cannot write to a pipe of Linux, so the output goes through a file. */
  launch(args: string[], { cwd }: Options = {}): Running {
    const folder = fs.mkdtempSync(path.join(scratch, 'output-'));
    const stdio = ['in', 'out'].map((name) => fs.openSync(path.join(folder, name), 'a+'));
    const child = spawn(WINE, [WINDOWS_NODE, ...(cwd ? ['-e', startsIn(cwd, args)] : args)], {
      cwd: this.dir,
      env: { ...inheritedVariables, ...wine.variables },
      stdio: [stdio[0], stdio[1], stdio[1]],
    });
    stdio.forEach((fd) => fs.closeSync(fd));
    // On Windows, Mocha colours its symbols even in a file.
    const output = () => stripVTControlCharacters(fs.readFileSync(path.join(folder, 'out'), 'utf8'));
    const ended: Running['ended'] = new Promise((resolve, reject) => {
      child
        .on('error', reject)
        .on('exit', (code) => resolve({ code, out: output(), lines: lines(output()) }));
    });
    return { pid: child.pid, output, ended };
  }

  /** Runs the command to its end. Wine can exit 0 after doing nothing, so the output must have a line too. */
  async expectRun(args: string[], code: number, line: string, options?: Options) {
    const result = await this.launch([COMMAND, ...args], options).ended;
    expect(result.lines, result.out).to.include(line);
    expect(result.code, result.out).to.equal(code);
    return result;
  }
}

/** Only a program of Windows can choose how the working directory of another is spelt. */
function startsIn(cwd: string, args: string[]): string {
  const options = JSON.stringify({ cwd, stdio: 'inherit' });
  return `process.exitCode = child_process.spawnSync(process.execPath, ${JSON.stringify(args)}, ${options}).status`;
}

/** Waits for a condition, and fails with what the program has printed. */
export async function until(holds: () => boolean, running: Running): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!holds()) {
    if (Date.now() > deadline) expect.fail(`${holds} has not come true. The output is:\n${running.output()}`);
    await sleep(50);
  }
}
