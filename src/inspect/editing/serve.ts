// The loaded project answers the server, a line for a line. It blocks while it waits, so the event loop never turns
// again: no timer or callback of the project's runs, and faked timers do no harm.
import * as nodeFs from 'node:fs';
import { ChildProcess } from 'node:child_process';
import { Server } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { fieldOf, messageOf } from '../../../steps/errors';
import { exit } from '../../../steps/platform';
import type { Loaded } from './catalog';
import { questionsAbout } from './questions';
import { MARK_VARIABLE, type Answer, type Question } from './types';

const { readSync, writeSync } = nodeFs;

/** The first answer has no question: it says that the project is loaded. Ends the process when the input ends. */
export function serve(loaded: Loaded): never {
  const questions = questionsAbout(loaded);
  releaseHandles();
  write({});
  for (const line of inputLines()) {
    const [name, ...args] = JSON.parse(line) as Question;
    try {
      write({ value: (questions[name] as (...given: unknown[]) => unknown)(...args) });
    } catch (error) {
      write({ error: messageOf(error) });
    }
  }
  return exit(0);
}

/** A server that a step file has started would keep its port from the user's next run, and from the next load. */
function releaseHandles(): void {
  // Private: nothing public gives the objects themselves.
  const handles = (process as { _getActiveHandles?(): unknown[] })._getActiveHandles?.() ?? [];
  for (const handle of handles) {
    if (handle instanceof Server) handle.close();
    if (handle instanceof ChildProcess) handle.kill();
  }
}

function* inputLines(): Generator<string> {
  const buffer = Buffer.alloc(1 << 16);
  const decoder = new StringDecoder('utf8');
  let rest = '';
  for (let size; (size = blocking('stdin', () => readSync(0, buffer))) > 0;) {
    const lines = decoder.write(buffer.subarray(0, size)).split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield* lines;
  }
}

function write(answer: Answer): void {
  const bytes = Buffer.from(`\n${process.env[MARK_VARIABLE]}${JSON.stringify(answer)}\n`);
  for (let done = 0; done < bytes.length;) done += blocking('stdout', () => writeSync(1, bytes, done));
}

/** Node makes a pipe non-blocking as soon as anyone looks at `process.stdin` or `process.stdout`. */
function blocking(stream: 'stdin' | 'stdout', transfer: () => number): number {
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
