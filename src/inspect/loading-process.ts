// The process in which `check`, `steps` and the language server load a project, and how it answers them. The project
// prints to the same stream, so each answer is a line that starts with a mark.
import { randomUUID } from 'node:crypto';
import * as nodeFs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fieldOf, kindOf, messageOf } from '../../steps/errors';
import { exit, printError } from '../../steps/platform';
import { Child } from '../process/child';
import { builtFile } from '../loading/modules';
import { CommandError } from '../loading/command-error';
import type { Launch } from './editing/launchers';

/** The flags of Mocha that a command passes on. */
export interface MochaFlags {
  require?: string[];
  config?: string;
  extension?: string[];
  ignore?: string[];
  recursive?: boolean;
  parallel?: boolean;
}

export interface LoadRequest {
  command: 'check' | 'steps' | 'lsp';
  specs: string[];
  flags: MochaFlags;
  /** Specs to load in place of the project's, as a worker of Mocha's `--parallel` might. */
  alone?: string[];
}

/** For the language server, in a project of cucumber-js. */
export interface CucumberRequest {
  command: 'cucumber';
  /** That of the package. Its script may run cucumber-js in another. */
  folder: string;
  args: string[];
}

export interface Answer {
  value?: unknown;
  error?: string;
}

const MARK_VARIABLE = 'FREDASTAIRE_ANSWER_MARK';

// The project may stub it as it loads.
const { writeSync } = nodeFs;

/** Starts the process. Its first answer comes when the project has loaded, or says why it cannot. */
export function startLoading(
  { folder, variables, nodeFlags }: Launch,
  request: LoadRequest | CucumberRequest,
  onAnswer: (answer: Answer) => void,
): Child {
  const mark = randomUUID();
  // Windows limits a command line to 32,767 characters. Unlike standard input, a file can be read again after a restart.
  const file = join(tmpdir(), `fredastaire-${randomUUID()}.json`);
  nodeFs.writeFileSync(file, JSON.stringify(request), { flag: 'wx', mode: 0o600 });
  let isThere = true;
  const removeFile = (): void => {
    if (isThere) nodeFs.rmSync(file, { force: true });
    isThere = false;
  };
  const args = [...nodeFlags, builtFile('inspect/editing/child.js'), file];
  const env = { ...process.env, ...variables, [MARK_VARIABLE]: mark, NO_COLOR: '1' };
  const child = new Child(process.execPath, args, { cwd: folder, env });
  // A write fails if the process has ended, and `ended` reports that.
  child.process.stdin?.on('error', () => {});
  child.process.stdout?.setEncoding('utf8').on(
    'data',
    markedLines(mark, (line) => {
      removeFile();
      onAnswer(JSON.parse(line) as Answer);
    }),
  );
  void child.ended.then(removeFile);
  return child;
}

/** Takes the pieces of a stream, and passes on the lines that start with the mark. It keeps nothing of the others. */
function markedLines(mark: string, listener: (line: string) => void): (text: string) => void {
  let rest = '';
  return (text) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    if (!mark.startsWith(rest.slice(0, mark.length))) rest = '-';
    for (const line of lines) if (line.startsWith(mark)) listener(line.slice(mark.length));
  };
}

// The rest is for the process itself.

const ownMark = process.env[MARK_VARIABLE];

export function readRequest(): LoadRequest | CucumberRequest {
  return JSON.parse(nodeFs.readFileSync(process.argv[2] ?? '', 'utf8')) as LoadRequest | CucumberRequest;
}

export function sendAnswer(answer: Answer): void {
  const bytes = Buffer.from(`\n${ownMark}${JSON.stringify(answer)}\n`);
  for (let done = 0; done < bytes.length;) done += blocking('stdout', () => writeSync(1, bytes, done));
}

/** Ends the process with the reason why the project does not load. */
export function failLoad(error: unknown): never {
  const isOneLine = error instanceof CommandError || /^(INVALID_SETTING|ENCODING)$/.test(kindOf(error) ?? '');
  if (isOneLine) sendAnswer({ error: messageOf(error) });
  else {
    // These are Mocha's words before a failed load. They tell the server where the project's own output ends.
    printError('Exception during run:');
    console.error(error);
  }
  return exit(1);
}

/** Repeats a read or a write until it works. Node makes a pipe non-blocking as soon as any code looks at its stream. */
export function blocking(stream: 'stdin' | 'stdout', transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (fieldOf(error, 'code') !== 'EAGAIN') return exit(0);
      // Private: without it, this falls back on trying again after a moment.
      (process[stream] as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
