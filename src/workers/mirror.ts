// In the main process: turns the workers' reports into events of the runner, about the suites and tests of this process.
import { failAnyway } from '../mocha/failing';
import type { MochaModule } from '../mocha/host';
import {
  currentRetryOf,
  markLostSetUp,
  markStray,
  setCurrentRetry,
  setNote,
  setServedTest,
  type Runnable,
} from '../mocha/runnable';
import { extraHook } from '../mocha/runner';
import { failAffectedTests } from '../mocha/steering';
import { hooksOf } from '../mocha/suite';
import type { Run } from '../process/run';
import { markReplayed, type Addressed } from '../run/observers';
import { reportable } from '../run/verdict';
import { fromPlainError, type PlainError } from './errors';
import type { Fields, HookEvent, Report, TestEvent } from './protocol';
import type { Audience } from './replay';

/** Where a report comes from. */
export interface Source {
  worker: number;
  at(address: number): Addressed;
  /** Set when the main process makes a report in the name of a worker that has died. */
  isStandIn?: boolean;
}

/** What is known while one slot is played. */
interface Playing {
  /** For a setup or teardown: all that has been shown of it, by whichever worker. */
  shown: Set<string> | undefined;
  counts: Map<string, number>;
  /** Whether an earlier worker has run these hooks, and this one has added no failure. */
  isRepeat: boolean;
  errors: Error[];
}

export class Mirror implements Audience<Source> {
  /** The latest attempt at each test that is being retried. */
  private readonly attempts = new Map<Mocha.Test, Mocha.Test>();
  /** For each test that has ended a worker and gets another try, that failure. */
  private readonly deaths = new Map<Mocha.Test, PlainError>();
  private readonly shown = [new Map<Mocha.Suite, Set<string>>(), new Map<Mocha.Suite, Set<string>>()];
  /** The extra hook that has begun last. */
  private extra: Mocha.Hook | undefined = undefined;

  constructor(
    private readonly host: MochaModule,
    private readonly runner: Mocha.Runner,
    private readonly run: Run,
    private readonly onCut: (suite: Mocha.Suite) => void,
  ) {}

  beginSuite(suite: Mocha.Suite): void {
    this.runner.suite = suite;
    this.emit('suite', suite);
  }

  endSuite(suite: Mocha.Suite): void {
    this.runner.suite = suite;
    this.emit('suite end', suite);
    this.runner.suite = suite.parent ?? suite;
  }

  open(suite: Mocha.Suite | undefined, isTeardown: boolean): (report: Report, source: Source) => void {
    const bySuite = this.shown[isTeardown ? 1 : 0];
    const earlier = suite && bySuite?.get(suite);
    const shown = suite && (earlier ?? new Set<string>());
    if (suite && shown) bySuite?.set(suite, shown);
    const playing: Playing = { shown, counts: new Map(), isRepeat: earlier !== undefined, errors: [] };
    return (report, source) => this.show(report, source, playing);
  }

  private show(report: Report, source: Source, playing: Playing): void {
    switch (report.is) {
      case 'test':
        return this.showTest(report, source, playing);
      case 'hook':
        return this.showHook(report, source, playing);
      case 'output':
        return void process[report.stream].write(
          report.isBase64 ? Buffer.from(report.text, 'base64') : report.text,
        );
      case 'stacks':
        return playing.errors.forEach((error, at) => Reflect.set(error, 'stack', report.stacks[at]));
      case 'pieces':
        return this.run.receivePieces(report.data, { ...source, isRepeat: playing.isRepeat });
      case 'cut':
        // Where a setup has failed, what other workers have run after their own setup stands.
        return playing.shown ? undefined : this.onCut(source.at(report.at) as Mocha.Suite);
      case 'affected':
        return failAffectedTests(this.runner, {
          ...report,
          suite: source.at(report.at) as Mocha.Suite,
          error: fromPlainError(report.error),
        });
    }
  }

  private showTest(
    { event, at, retry = 0, fields, error }: TestEvent,
    source: Source,
    playing: Playing,
  ): void {
    const declared = source.at(at) as Mocha.Test;
    const test = this.attemptAt(declared, retry);
    if (event === 'retry' && error && source.isStandIn) this.deaths.set(declared, error);
    // A retry that skips has not shown that the failure is gone. The new worker knows nothing of that failure.
    const death = event === 'pending' ? this.deaths.get(declared) : undefined;
    if (death) return failAnyway(this.runner, test, fromPlainError(death));
    if (fields) apply(fields, test);
    Object.assign(this.runner, { test, currentRunnable: test });
    if (event === 'pass') test.state = 'passed';
    if (event === 'pending') Object.assign(test, { state: 'pending', pending: true });
    if (event === 'fail' && error) failAnyway(this.runner, test, revive(error, source, playing));
    else if (event === 'retry' && error) this.emit(event, test, revive(error, source, playing));
    else if (event !== 'update') this.emit(event, test);
  }

  /** As in Mocha, each retry is a clone. */
  private attemptAt(declared: Mocha.Test, retry: number): Mocha.Test {
    if (retry === 0) return declared;
    const known = this.attempts.get(declared);
    if (known && currentRetryOf(known) === retry) return known;
    const clone = declared.clone();
    setCurrentRetry(clone, retry);
    this.attempts.set(declared, clone);
    return clone;
  }

  private showHook(report: HookEvent, source: Source, playing: Playing): void {
    const error = report.error && revive(report.error, source, playing);
    if (!isNew(report, playing)) return;
    const hook = this.hookOf(report, source.at(report.at) as Mocha.Suite);
    const served = report.served === undefined ? undefined : (source.at(report.served) as Mocha.Test);
    setServedTest(hook, served);
    if (report.isLostSetUp) markLostSetUp(hook);
    if (hook.ctx) hook.ctx.currentTest = served && (this.attempts.get(served) ?? served);
    if (report.fields) apply(report.fields, hook);
    this.runner.currentRunnable = hook;
    if (error) {
      playing.isRepeat = false;
      failAnyway(this.runner, hook, error);
    } else this.emit(report.event, hook);
    if (report.event !== 'hook end' || !report.position) return;
    // As in Mocha. Reporters read the title of a failed step's hook when the run ends.
    hook.title = `${hook.originalTitle} in "${hook.parent?.title || (hook.parent?.root ? '{root}' : '')}"`;
    delete hook.ctx?.currentTest;
  }

  private hookOf({ event, position, title, isStray }: HookEvent, suite: Mocha.Suite): Mocha.Hook {
    const listed = position && hooksOf(suite, position[0])[position[1]];
    if (listed) return Object.assign(listed, { originalTitle: listed.originalTitle ?? listed.title, title });
    if (event !== 'hook' && !isStray && this.extra?.title === title && !this.extra.state) return this.extra;
    const hook = extraHook(this.host, { suite }, title);
    if (event === 'hook') this.extra = hook;
    return isStray ? markStray(hook) : hook;
  }

  /** A reporter that throws must not keep the other results from being counted. */
  private emit(event: string, ...args: unknown[]): void {
    try {
      this.runner.emit(event, ...args);
    } catch (error) {
      this.run.reportBeside(`the reporter, at the event "${event}"`, reportable(error));
    }
  }
}

/** Every worker in a suite runs its `before` and `after` hooks. A reporter hears of each, and of each failure, once. */
function isNew({ event, position, title, error }: HookEvent, { shown, counts }: Playing): boolean {
  if (!shown) return true;
  const text = JSON.stringify([event, position ?? title, error?.message]);
  const count = (counts.get(text) ?? 0) + 1;
  counts.set(text, count);
  const key = `${count} ${text}`;
  return !shown.has(key) && Boolean(shown.add(key));
}

function revive(plain: PlainError, { isStandIn }: Source, { errors }: Playing): Error {
  const error = fromPlainError(plain);
  if (isStandIn) return error;
  errors.push(error);
  return markReplayed(error);
}

function apply({ duration, title, slow, note, extras }: Fields, runnable: Runnable): void {
  Object.assign(runnable, extras, { duration });
  if (title !== undefined) runnable.title = title;
  if (slow !== undefined) runnable.slow(slow);
  if (note ?? 'fredastaire' in runnable) setNote(runnable, note);
}
