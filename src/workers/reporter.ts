// In a worker: tells the main process all that its reporter will need.
import { fieldOf } from '../../steps/errors';
import { learnSecrets, onNewSecrets } from '../../steps/secrets/environment';
import { takeWarnings } from '../../steps/warnings';
import type { MochaModule } from '../mocha/host';
import { currentRetryOf, declaredTest, isStray, noteOf, servedTest, type Runnable } from '../mocha/runnable';
import type { HookKind } from '../mocha/runner';
import { sendable } from '../mocha/sendable';
import { hooksOf } from '../mocha/suite';
import type { Addressed } from '../run/observers';
import type { Addresses } from './addresses';
import type { Channel } from './channel';
import { toPlainError } from './errors';
import type { OutputCapture } from './output';
import type { Fields, FromWorker, HookEvent, Stage, TestEvent, ToWorker } from './protocol';

const HOOK_KINDS: HookKind[] = ['beforeEach', 'afterEach', 'beforeAll', 'afterAll'];
/** The fields in which tests leave things for mochawesome and mocha-junit-reporter. */
const EXTRAS = ['context', 'attachments', 'consoleOutputs', 'consoleErrors'];

export class WorkerReporter {
  /** Whether something is posted that a crash must not lose. */
  private isUrgent = false;
  /** The errors of this stage, with the stack that each was sent with. */
  private errors: [Error, string | undefined][] = [];
  private test: { object: Mocha.Test; title: string; slow: number } | undefined = undefined;

  /** @param takePieces gives what the observers have gathered since the last call */
  constructor(
    private readonly host: MochaModule,
    private readonly channel: Channel<FromWorker, ToWorker>,
    private readonly output: OutputCapture,
    private readonly addresses: Addresses,
    private readonly takePieces: () => Record<string, unknown> | undefined,
  ) {
    onNewSecrets((secrets) => channel.send({ is: 'secrets', secrets }));
  }

  follow(runner: Mocha.Runner): void {
    for (const event of ['test', 'pass', 'pending', 'retry', 'test end'] as const) {
      runner.on(event, (test: Mocha.Test, error?: Error) => this.postTest(event, test, error));
    }
    for (const event of ['hook', 'hook end'] as const) {
      runner.on(event, (hook: Mocha.Hook) => this.postHook(event, hook));
    }
    runner.on('fail', (runnable: Runnable, error: Error) => {
      if (runnable.type === 'test') this.postTest('fail', runnable, error);
      else this.postHook('fail', runnable, error);
      // Under --bail, the other workers are to stop at once.
      this.channel.flush();
    });
  }

  /** Ends the stage before, and begins another. */
  begin(of: Stage['of'], subject?: Addressed): void {
    this.endStage();
    if (subject && 'type' in subject) {
      this.test = { object: subject, title: subject.title, slow: subject.slow() };
    }
    this.post(of === 'nothing' ? { is: 'stage', of } : { is: 'stage', of, at: this.addresses.of(subject) });
    this.output.capture(of !== 'nothing');
  }

  post(message: FromWorker): void {
    this.channel.post(message);
    this.isUrgent = true;
  }

  /** Before any code of the user's runs, since that may be the end of the process. */
  flushResults(): void {
    if (this.isUrgent) this.channel.flush();
    this.isUrgent = false;
  }

  private endStage(): void {
    const { errors, test } = this;
    // An `afterEach` hook or a cleanup may have added an attachment to a failure, or something for a reporter to a test.
    const stacks = errors
      .map(([error]) => fieldOf(error, 'stack'))
      .map((stack) => (typeof stack === 'string' ? stack : undefined));
    if (errors.some(([, sent], at) => sent !== stacks[at])) this.post({ is: 'stacks', stacks });
    if (test && extrasOf(test.object)) this.postTest('update', test.object);
    const data = this.takePieces();
    if (data) this.post({ is: 'pieces', data });
    const warnings = takeWarnings();
    if (warnings.length > 0) {
      learnSecrets();
      this.post({ is: 'warnings', warnings });
    }
    this.errors = [];
    this.test = undefined;
  }

  private postTest(event: TestEvent['event'], test: Mocha.Test, error?: Error): void {
    const message: TestEvent = {
      is: 'test',
      event,
      at: this.addresses.of(test),
      retry: currentRetryOf(test) || undefined,
    };
    const own = this.test && declaredTest(this.test.object) === declaredTest(test) ? this.test : undefined;
    if (own) own.object = test;
    if (event !== 'test' && event !== 'test end') {
      message.fields = fieldsOf(test);
      if (own && test.title !== own.title) message.fields.title = test.title;
      if (own && test.slow() !== own.slow) message.fields.slow = test.slow();
    }
    if (error !== undefined) message.error = this.plain(error);
    this.post(message);
  }

  private postHook(event: HookEvent['event'], hook: Mocha.Hook, error?: Error): void {
    const served = servedTest(hook);
    const message: HookEvent = {
      is: 'hook',
      event,
      at: this.addresses.of(hook.parent),
      position: positionOf(hook),
      title: hook.title,
      served: served && this.addresses.of(served),
      isStray: isStray(hook) || undefined,
      fields: event === 'hook' ? undefined : fieldsOf(hook),
      error: error && this.plain(error),
    };
    if (error) this.post(message);
    else this.channel.post(message);
  }

  private plain(error: Error): ReturnType<typeof toPlainError> {
    const plain = toPlainError(this.host, error);
    this.errors.push([error, plain.stack]);
    return plain;
  }
}

function fieldsOf(runnable: Runnable): Fields {
  const note = noteOf(runnable);
  // A note may gain steps before the message is written.
  return {
    duration: runnable.duration,
    note: note && { ...note, steps: [...note.steps] },
    extras: extrasOf(runnable),
  };
}

function extrasOf(runnable: Runnable): Fields['extras'] {
  const keys = EXTRAS.filter((key) => Object.hasOwn(runnable, key));
  return keys.length > 0
    ? Object.fromEntries(keys.map((key) => [key, sendable(fieldOf(runnable, key), runnable)]))
    : undefined;
}

function positionOf(hook: Mocha.Hook): HookEvent['position'] {
  for (const kind of hook.parent ? HOOK_KINDS : []) {
    const at = hooksOf(hook.parent as Mocha.Suite, kind).indexOf(hook);
    if (at >= 0) return [kind, at];
  }
  return undefined;
}
