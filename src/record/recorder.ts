import { kindOf } from '../../steps/errors';
import { now, wallTime } from '../../steps/platform';
import type { Frame } from '../../steps/running/frame';
import type { Attachment } from '../../steps/running/subject';
import { workerNumber } from '../../steps/running/worker-number';
import { learnSecrets } from '../../steps/secrets/environment';
import { lineOf, type StepUse } from '../../steps/use';
import { isLostSetUp, noteOf, type Runnable } from '../mocha/runnable';
import { suiteMark, testMark } from '../run/marks';
import type { Call } from '../run/call';
import type { Recorded } from '../run/events';
import type { Observer, ResultEvent, RunContext } from '../run/observers';
import { partOfCall, type Part } from '../run/parts';
import { tagsOf } from '../run/tags';
import { AttachmentKeeper } from './attachments';
import { CallRecorder, since, type CallLog } from './calls';
import { ErrorReader } from './errors';
import { Places } from './places';
import { plainText } from './text';
import { Tree } from './tree';
import type { AttemptRecord, StepRecord, StepStatus, TestRecord, TestStatus } from './types';
import { isFailure } from './verdict';
import { visitSteps } from './walk';

/** The attempt that is under way, or that ran last. */
interface AttemptLog {
  test: Mocha.Test;
  record: AttemptRecord;
  start: number;
  /** The call of the test itself, once it has begun. */
  own: CallLog | undefined;
  /** Where an adapter makes a call of each step and hook. */
  parts: Part[];
}

/** Records what runs in its own process, and emits that as `recorded` events. */
export class Recorder implements Observer {
  readonly writes = true;
  private readonly attachments = new AttachmentKeeper();
  private readonly places = new Places();
  private readonly errors = new ErrorReader();
  private readonly calls = new CallRecorder(this.places, this.errors);
  private readonly tree: Tree;
  private attempt: AttemptLog | undefined = undefined;
  private latest: CallLog | undefined = undefined;
  /**
   * Calls that have failed and are not yet reported, with their steps and those of their failure handlers. Each is
   * under its runnable, or if it is a part of what will be reported, under its error.
   */
  private readonly failed = new Map<unknown, CallLog>();
  private lastFailed: CallLog | undefined = undefined;

  constructor(
    root: Mocha.Suite,
    private readonly run: RunContext,
  ) {
    this.tree = new Tree(root, this.places);
  }

  result(event: ResultEvent, runnable: Runnable, error: Error | undefined): void {
    if (!this.run.role.runsTests) return this.recordLoss(event, runnable, error);
    if (event === 'fail') this.fail(runnable, error);
    if (runnable.type !== 'test') return;
    if (event === 'test') this.beginAttempt(runnable);
    else if (event === 'retry') this.endAttempt(runnable, error);
    else if (event === 'pass' || event === 'pending') {
      this.conclude(runnable, event === 'pass' ? 'passed' : 'skipped');
    }
    const row = event === 'test end' && noteOf(runnable)?.row;
    if (row) this.tree.test(runnable).example = plainText(row);
  }

  callStarted(call: Call): void {
    const { attempt } = this;
    const inAttempt = attempt && call.test === attempt.test;
    const suite = this.tree.suite(call.runnable.parent);
    const isHandler = call.purpose === 'failure handler';
    const isSetUp = (isHandler ? this.lastFailed?.call : call)?.purpose === 'beforeAll';
    const shared = isSetUp ? suite.before : suite.after;
    this.latest = this.calls.startCall(call, inAttempt ? attempt.record.steps : shared);
    if (inAttempt && call.purpose === 'test') attempt.own = this.latest;
    const part = partOfCall(call);
    if (inAttempt && part && attempt.parts.at(-1) !== part) attempt.parts.push(part);
    if (isHandler) this.lastFailed?.added.push(...this.latest.added);
  }

  callEnded(call: Call, error: Error | undefined): void {
    const { latest, attempt } = this;
    if (latest?.call !== call) return;
    const isKnown = call.purpose === 'test' && noteOf(call.runnable)?.knownFailure;
    const passed = call.skipped ? 'skipped' : 'passed';
    this.calls.endCall(latest, error || isKnown ? 'failed' : passed, error);
    if (attempt && call.test === attempt.test) attempt.record.duration = since(attempt.start);
    if (!error) this.failed.delete(call.runnable);
    else if (!partOfCall(call)) this.failed.set(call.runnable, latest);
    else if (!call.test) this.failed.set(error, latest);
    if (error && call.purpose !== 'failure handler') this.lastFailed = latest;
  }

  stepStarted(frame: Frame): void {
    this.calls.startStep(frame);
  }

  stepEnded(frame: Frame): void {
    this.calls.endStep(frame);
  }

  attached(attachment: Attachment, frame: Frame): void {
    this.calls.attach(this.attachments.keep(attachment, frame.root.subject().title), frame);
  }

  flush(): void {
    const { events, addresses } = this.run;
    // The main process masks the record, and must hear of a worker's secrets first.
    learnSecrets();
    const [problem] = this.attachments.finish();
    if (problem) events.emit({ type: 'problem', text: problem });
    const recorded: Recorded = { type: 'recorded', suites: this.tree.take(addresses), definitions: {} };
    visitSteps(stepsIn(recorded), ({ definition }) => {
      if (definition !== undefined) recorded.definitions[definition] ??= this.calls.definitionAt(definition);
    });
    if (recorded.suites.length > 0) events.emit(recorded);
  }

  /** If the run has stopped early, the reason is the failure of whatever is running. */
  close(incomplete: string | undefined): void {
    const { latest } = this;
    if (latest?.running && incomplete !== undefined) {
      const error = { name: 'Error', message: incomplete } as Error;
      const { call } = latest;
      this.callEnded(call, error);
      this.fail((partOfCall(call) && call.test) ?? call.runnable, error);
    }
    this.flush();
  }

  private fail(runnable: Runnable, error: unknown): void {
    if (runnable.type !== 'test') return this.failHook(runnable, error);
    this.failed.delete(runnable);
    this.endAttempt(runnable, error);
    this.tree.test(runnable).status = 'failed';
  }

  /** In a main process with workers, for a failure that no worker has recorded. */
  private recordLoss(event: ResultEvent, runnable: Runnable, error: Error | undefined): void {
    if (!error) return;
    if (runnable.type !== 'test') this.failHook(runnable, error);
    else {
      this.recordLostAttempt(runnable, error);
      if (event === 'fail') this.tree.test(runnable).status = 'failed';
    }
    // A worker may record the test's next attempt, which must come after this one.
    this.flush();
  }

  /** All that is left of a scenario's steps is in its note. */
  private recordLostAttempt(test: Mocha.Test, error: unknown): void {
    const record = this.beginAttempt(test);
    const lines = noteOf(test)?.steps ?? [];
    record.steps = (testMark(test)?.scenario?.steps ?? []).map((use, at) =>
      this.calls.stepOf(use, lines[at]?.outcome ?? 'skipped'),
    );
    this.attempt = undefined;
    this.endAttempt(test, error);
    const failed = record.steps.find(({ status }) => status === 'failed');
    if (failed) failed.error = record.errors[0];
  }

  private beginAttempt(test: Mocha.Test): AttemptRecord {
    const record = newAttempt([]);
    this.tree.test(test).attempts.push(record);
    this.attempt = { test, record, start: now(), own: undefined, parts: [] };
    return record;
  }

  private conclude(test: Mocha.Test, status: TestStatus): void {
    const record = this.tree.test(test);
    if (record.status === 'failed') return;
    if (record.kind === 'scenario') this.endAttempt(test, undefined);
    record.status = status;
    if (noteOf(test)?.knownFailure) record.knownFailure = true;
    if (status === 'skipped' && !test.fn) record.declaredSkipped = true;
  }

  private endAttempt(test: Mocha.Test, error: unknown): void {
    const { attempts, place, status } = this.tree.test(test);
    const record = attempts.at(-1) ?? this.beginAttempt(test);
    // A test may fail again when it has been reported, as by calling `done` twice.
    if (status === 'notRun' && this.attempt?.record === record) this.addUnreached(this.attempt, error);
    if (error !== undefined) {
      record.errors.push(this.errors.read(error, this.calls.culpritPlace(record.steps) ?? place));
    }
  }

  /** Adds the steps of a scenario that never began, and the one that had no definition or two. */
  private addUnreached({ test, record, own, parts }: AttemptLog, error: unknown): void {
    const { scenario, step } = testMark(test) ?? {};
    const settled = parts.flatMap((part) => this.calls.settle(part) ?? []);
    const hasFailed = record.steps.some(({ status }) => isFailure(status));
    const unresolved = hasFailed ? undefined : unresolvedStatus(error);
    const lines = noteOf(test)?.steps ?? [];
    const failedAt = lines.findIndex(({ outcome }) => outcome === 'failed');
    const isInSetUp = failedAt >= 0 && !noteOf(test)?.scenario;
    if (unresolved && (isInSetUp || step)) {
      const use = isInSetUp ? useNamed(test.parent, lines[failedAt]?.text) : step;
      if (use) record.steps.push(this.calls.stepOf(use, unresolved));
    }
    if (!scenario) return;
    const ran = (parts.length > 0 ? settled : (own?.added ?? [])).filter(({ kind }) => kind === 'step');
    const rest = scenario.steps.slice(ran.length).map((use, at) => {
      const status = !isInSetUp && ran.length + at === failedAt ? unresolved : undefined;
      return this.calls.stepOf(use, status ?? 'skipped');
    });
    const last = ran.at(-1);
    record.steps.splice(last ? record.steps.indexOf(last) + 1 : record.steps.length, 0, ...rest);
  }

  /** As in Mocha it is a failure of its own, so its steps leave the suite or the test that they were under. */
  private failHook(hook: Mocha.Hook, error: unknown): void {
    const log = this.failed.get(hook) ?? this.failed.get(error);
    this.failed.delete(hook);
    this.failed.delete(error);
    const text = noteOf(hook)?.steps[0]?.text;
    const steps: StepRecord[] = [];
    for (const step of log?.added ?? []) {
      // A failure handler that fails too is then reported by itself.
      const isOwn = steps.length === 0 || !isFailure(step.status);
      const at = log?.list.lastIndexOf(step) ?? -1;
      if (log && isOwn && at >= 0) steps.push(...log.list.splice(at, 1));
    }
    const use = !log && useNamed(hook.parent, text);
    if (use) steps.push(this.calls.stepOf(use, unresolvedStatus(error) ?? 'failed'));

    const owner = log?.call.test ?? hook.parent;
    const place = steps[0]?.place;
    const attempt = newAttempt(steps);
    attempt.errors.push(this.errors.read(error, this.calls.culpritPlace(steps)));
    this.tree.suite(log?.call.test?.parent ?? hook.parent).tests.push({
      kind: isLostSetUp(hook) ? 'before' : kindOfFailure(steps[0]),
      title: plainText(text ?? hook.title),
      file: this.places.path(owner?.file ?? hook.file) || (place?.file ?? ''),
      place,
      tags: owner ? tagsOf(owner).map(plainText) : [],
      status: 'failed',
      attempts: [attempt],
    });
  }
}

/** The outermost ones. */
export function stepsIn({ suites }: Recorded): StepRecord[] {
  return suites.flatMap(({ before, tests, after }) => [
    ...before,
    ...tests.flatMap(({ record }) => record.attempts.flatMap(({ steps }) => steps)),
    ...after,
  ]);
}

/** An attempt that has just ended with these steps. */
function newAttempt(steps: StepRecord[]): AttemptRecord {
  const duration = steps.reduce((sum, step) => sum + step.duration, 0);
  return { start: Math.round(wallTime() - duration), duration, steps, errors: [], worker: workerNumber() };
}

function kindOfFailure(step: StepRecord | undefined): TestRecord['kind'] {
  if (!step) return 'error';
  return step.kind === 'after' ? 'after' : 'before';
}

function unresolvedStatus(error: unknown): StepStatus | undefined {
  if (kindOf(error) === 'UNDEFINED_STEP') return 'undefined';
  return kindOf(error) === 'AMBIGUOUS_STEP' ? 'ambiguous' : undefined;
}

/** The setup step with this line, in a suite or around it. */
function useNamed(suite: Mocha.Suite | undefined, line: string | undefined): StepUse | undefined {
  if (!suite || line === undefined) return undefined;
  return suiteMark(suite).steps.find((use) => lineOf(use) === line) ?? useNamed(suite.parent, line);
}
