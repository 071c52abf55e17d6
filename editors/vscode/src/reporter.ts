// Runs inside the project's Mocha. It prints as fredastaire's own reporter does, and tells the extension each result.
import { openSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { EVENTS_VARIABLE, type Failure, type TestEvent } from './events';

type Reporter = new (runner: Mocha.Runner, options: unknown) => object;
type Status = { idOf?(test: Mocha.Runnable): string | undefined };

// Taken now, since a test may stub `fs` or change the directory.
const write = writeSync;
const file = openSync(process.env[EVENTS_VARIABLE] ?? '', 'a');
const Console = createRequire(resolve('index.js'))('fredastaire/reporter') as Reporter;

function send(event: TestEvent): void {
  write(file, `${JSON.stringify(event)}\n`);
}

function failureOf(error: Error & { expected?: unknown; actual?: unknown; showDiff?: boolean }): Failure {
  const { message = '', stack = '', expected, actual, showDiff } = error;
  const text = stack.includes(message) ? stack : `${message}\n${stack}`;
  if (showDiff === false || expected === undefined) return { stack: text };
  const show = (value: unknown): string =>
    typeof expected === 'string' && typeof actual === 'string'
      ? String(value)
      : inspect(value, { depth: 20, sorted: true, compact: false });
  return { stack: text, expected: show(expected), actual: show(actual) };
}

export default class EditorReporter extends Console {
  constructor(runner: Mocha.Runner, options: unknown) {
    const tell = (state: TestEvent['state'], test: Mocha.Runnable, failure?: Failure): void => {
      const status = Reflect.get(runner, Symbol.for('fredastaire.status')) as Status | undefined;
      const isHook = state === 'hookFailed';
      const titles = test.titlePath().slice(0, isHook ? -1 : undefined);
      const id = isHook ? undefined : status?.idOf?.(test);
      send({ state, id, file: test.file && resolve(test.file), titles, duration: test.duration, failure });
    };
    // These come first, since Mocha's reporter turns an error's values into text.
    runner.on('test', (test) => tell('started', test));
    runner.on('pass', (test) => tell('passed', test));
    runner.on('pending', (test) => tell('skipped', test));
    runner.on('fail', (test, error: Error) =>
      tell(test.type === 'test' ? 'failed' : 'hookFailed', test, failureOf(error)),
    );
    super(runner, options);
  }
}
