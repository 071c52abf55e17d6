import { pathToFileURL } from 'node:url';
import type * as Messages from '@cucumber/messages';
import { attachment, externalAttachment, timeOf, type AttachmentOwner } from '../../gherkin/messages';
import type { AttemptRecord, ErrorRecord, Place, StepRecord, SuiteRecord } from '../../record/types';
import { isFailure } from '../../record/verdict';
import { attachmentsIn, visitSteps } from '../../record/walk';
import { errorText, stepLines } from '../words';
import { isPickleStep, type PickledTest } from './documents';

/** One of a test case's steps, which all its attempts share: a step of its pickle, or else a hook. */
export interface CaseStep {
  key: string;
  pickleStep: Messages.PickleStep | undefined;
  /** Its record from the first attempt that ran it. */
  firstRun: StepRecord;
}

/** How a step of a test case ended in one attempt. */
export interface Outcome {
  step: StepRecord;
  errors: ErrorRecord[];
}

export interface CaseOutcomes {
  caseSteps: CaseStep[];
  /** For each attempt, by the key of the step. A step that is not there was skipped. */
  attempts: { start: number | undefined; outcomes: Map<string, Outcome> }[];
}

/** The suites and setup steps that an earlier test case has shown. Their times and attachments must count only once. */
export type Reported = Set<SuiteRecord | StepRecord>;

/**
 * Messages give all attempts of a test one list of steps. Tools that read them take the status of the worst step for
 * that of the test, so the statuses of the steps are adjusted to agree with the test's.
 */
export function outcomesOf(pickled: PickledTest, reported: Reported): CaseOutcomes {
  const { test, pickle } = pickled;
  const runs: Partial<AttemptRecord>[] = test.attempts.length > 0 ? test.attempts : [{}];
  const attempts = runs.map(({ start, steps = [], errors = [] }, at) => {
    const all = [...sharedSteps(pickled, reported), ...steps];
    const outcomes = keyed(all, pickle.steps.length);
    const isLast = at === runs.length - 1;
    // After `merge`, an earlier attempt may be a pass that a rerun repeated.
    const hasFailed = isLast ? test.status === 'failed' : errors.length > 0;
    if (hasFailed) showFailure(outcomes, errors, pickle.steps.length);
    else showNoFailure(outcomes, errors, !isLast || test.status === 'passed', pickle.steps.length);
    return { start, outcomes };
  });

  const hooks = new Map<string, StepRecord>();
  for (const { outcomes } of attempts) {
    for (const [key, { step }] of outcomes) {
      if (!key.startsWith('step') && !hooks.has(key)) hooks.set(key, step);
    }
  }
  const hookSteps = (side: string): CaseStep[] =>
    [...hooks].flatMap(([key, firstRun]) =>
      key.startsWith(side) ? { key, pickleStep: undefined, firstRun } : [],
    );
  const pickleSteps = pickle.steps.map((pickleStep, at): CaseStep => {
    const key = `step ${at}`;
    const ran = attempts.flatMap(({ outcomes }) => outcomes.get(key)?.step ?? []);
    const firstRun = ran.find((step) => step.definition !== undefined) ?? ran[0] ?? blank('skipped');
    return { key, pickleStep, firstRun };
  });
  return { caseSteps: [...hookSteps('before'), ...pickleSteps, ...hookSteps('after')], attempts };
}

/** The suites' setup, and those of their hooks that have something to show. */
function sharedSteps({ suites, setUp }: PickledTest, reported: Reported): StepRecord[] {
  const fresh = suites.filter((suite) => !reported.has(suite));
  for (const suite of fresh) reported.add(suite);
  const hooks = fresh
    .flatMap((suite) => [...suite.before, ...suite.after])
    .filter((step) => !setUp.includes(step) && attachmentsIn([step]).length > 0)
    .map((step): StepRecord => (isPickleStep(step) ? { ...step, kind: 'before' } : step));
  const steps = setUp.map((step) => {
    if (reported.has(step)) return { ...step, duration: 0, steps: undefined, attachments: undefined };
    reported.add(step);
    return step;
  });
  return [...hooks, ...steps];
}

function keyed(steps: StepRecord[], pickleSteps: number): Map<string, Outcome> {
  const outcomes = new Map<string, Outcome>();
  const counts = { before: 0, step: 0, after: 0 };
  for (const step of steps) {
    let side: keyof typeof counts = step.kind === 'before' ? 'before' : 'after';
    if (isPickleStep(step) && counts.step < pickleSteps) side = 'step';
    outcomes.set(`${side} ${counts[side]++}`, { step, errors: isFailure(step.status) ? errorsIn(step) : [] });
  }
  return outcomes;
}

function errorsIn(step: StepRecord): ErrorRecord[] {
  const errors: ErrorRecord[] = [];
  visitSteps([step], ({ error }) => error && errors.push(error));
  return step.error ? [step.error] : errors.slice(-1);
}

function showFailure(outcomes: Map<string, Outcome>, errors: ErrorRecord[], pickleSteps: number): void {
  const failed = [...outcomes.values()].find(({ step }) => isFailure(step.status));
  if (failed) {
    if (errors.length > 0) failed.errors = errors;
    return;
  }
  const last = `step ${pickleSteps - 1}`;
  outcomes.set(pickleSteps > 0 && !outcomes.has(last) ? last : 'after all', {
    step: blank('failed'),
    errors,
  });
}

function showNoFailure(
  outcomes: Map<string, Outcome>,
  errors: ErrorRecord[],
  passed: boolean,
  pickleSteps: number,
): void {
  for (const outcome of outcomes.values()) {
    if (outcome.step.status === 'passed' || (!passed && outcome.step.status === 'skipped')) continue;
    if (isFailure(outcome.step.status) && errors.length > 0) outcome.errors = errors;
    outcome.step = { ...outcome.step, status: passed ? 'passed' : 'skipped' };
  }
  let skips = [...outcomes.values()].some(({ step }) => step.status === 'skipped');
  for (let at = 0; at < pickleSteps; at++) {
    if (outcomes.has(`step ${at}`)) continue;
    outcomes.set(`step ${at}`, { step: blank(passed ? 'passed' : 'skipped'), errors: [] });
    skips = true;
  }
  if (!passed && !skips) outcomes.set('after all', { step: blank('skipped'), errors: [] });
}

export function blank(status: StepRecord['status']): StepRecord {
  return { kind: 'after', text: 'The end of the test', status, duration: 0 };
}

export function referenceTo(place: Place | undefined): Messages.SourceReference {
  if (!place) return {};
  return { uri: place.file, location: place.line > 0 ? { line: place.line } : undefined };
}

export function resultOf({ step, errors }: Outcome): Messages.TestStepResult {
  const status = step.status.toUpperCase() as Messages.TestStepResultStatus;
  const result = { status, duration: timeOf(step.duration) };
  const [first] = errors;
  if (!first) return result;
  const message = errors.map(errorText).join('\n\n');
  if (!isFailure(step.status)) return { ...result, message: `Not counted as a failure:\n${message}` };
  // Cucumber's page shows the stack trace in place of the message, so it holds everything.
  return { ...result, message, exception: { type: first.name, message: first.message, stackTrace: message } };
}

/** A step's attachments with those of the steps inside it. Messages have no nested steps, so they become a log. */
export function evidenceOf(step: StepRecord, owner: AttachmentOwner, time: number): Messages.Envelope[] {
  const attachments = attachmentsIn([step]);
  if (step.steps?.length) {
    const body = stepLines(step.steps).join('\n');
    attachments.unshift({ type: 'text/x.cucumber.log+plain', size: body.length, body, encoding: 'utf8' });
  }
  return attachments.map(({ name, type, body, encoding, path = '' }) => {
    if (body === undefined) return externalAttachment(owner, type, pathToFileURL(path).href, time);
    return attachment(owner, { name, type, body, isBase64: encoding !== 'utf8' }, time);
  });
}
