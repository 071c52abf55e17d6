// What a reporter is told when a worker dies, or cannot be used.
import { showPath, showSite } from '../../steps/site';
import { lineOf } from '../../steps/use';
import { codedError, type CodedError, type ErrorKind } from '../../steps/errors';
import type { Note, StepLine } from '../mocha/runnable';
import { suiteMark, testMark } from '../run/marks';
import type { Addressed } from '../run/addresses';
import { toErrorData, type ErrorData } from '../run/error-data';
import type { Status } from './protocol';
import type { Exit } from './worker-process';

export interface Death extends Exit {
  worker: number;
  /** Whether the main process ended it, since it was blocked. */
  wasBlocked: boolean;
  /** Whether it had nothing left to wait for. */
  isDrained: boolean;
}

/** Completes "Worker 1 …". */
function causeOf({ code, signal, lastWords, wasBlocked, isDrained }: Death): string {
  if (wasBlocked) return 'was stopped because it did not respond after the timeout (an endless loop?)';
  if (/heap out of memory|Allocation failed/.test(lastWords)) return 'ran out of memory';
  if (signal) return `was killed by ${signal}`;
  return isDrained ? 'ended with nothing left to wait for' : `exited with code ${code}`;
}

/** @param subject the test or suite that it was at */
export function errorOf(death: Death, status: Status | undefined, subject: Addressed | undefined): ErrorData {
  const step = status?.step && `the step "${status.step}"${placeOfStep(status.step, subject)}`;
  const where = subject && (step ?? status?.hook ?? 'the test');
  const message = `Worker ${death.worker} ${causeOf(death)}, ${where ? `in ${where}` : 'between two tests'}.`;
  return toErrorData(failure('WORKER_DIED', message));
}

/** How far a scenario had got. */
export function noteOfDeath(test: Mocha.Test, status: Status | undefined): Note | undefined {
  const failedAt = status?.position ?? -1;
  const steps = testMark(test)?.scenario?.steps.map((use, at): StepLine => {
    return { text: lineOf(use), outcome: at < failedAt ? 'passed' : at === failedAt ? 'failed' : 'skipped' };
  });
  return steps && { steps, scenario: true };
}

function placeOfStep(line: string, subject: Addressed | undefined): string {
  const mark = subject && 'type' in subject ? testMark(subject) : undefined;
  const uses = [...(mark?.scenario?.steps ?? []), ...(mark?.step ? [mark.step] : [])];
  for (let suite = subject; suite; suite = suite.parent) {
    if (!('type' in suite)) uses.push(...suiteMark(suite).steps);
  }
  const [use, ...others] = uses.filter((each) => lineOf(each) === line);
  return use && others.length === 0 ? ` (${showSite(use.site)})` : '';
}

export function diedLate(death: Death): Error {
  return failure(
    'WORKER_DIED',
    `Worker ${death.worker} ${causeOf(death)}, after its last test. Its output says why.`,
  );
}

export function diedLoading(death: Death): string {
  return `Worker ${death.worker} ${causeOf(death)} while it was loading the files`;
}

export function keepsDying(death: Death, count: number): Error {
  return failure('WORKER_DIED', `${diedLoading(death)}, ${count} times in a row. Its output says why.`);
}

/** The two lists are from `describeDeclared`. */
export function differentTests(worker: number, ours: string[], theirs: string[]): Error {
  const at = [...ours, undefined].findIndex((line, index) => line !== theirs[index]);
  const difference =
    at < 0
      ? 'the same titles in other suites'
      : `${theirs[at] ?? 'nothing'} where the main process has ${ours[at] ?? 'nothing'}`;
  return failure(
    'DIFFERENT_TESTS',
    `Worker ${worker} found different tests from the main process: it has ${difference}. ` +
      'Every process loads the test files, so their titles and order must not depend on chance, on the time or on the worker.',
  );
}

export function skippedTest(worker: number, test: Mocha.Test | Mocha.Suite): Error {
  return failure(
    'DIFFERENT_TESTS',
    `Worker ${worker} declared "${test.titlePath().join(' › ')}" as skipped, and the main process did not. ` +
      "A worker has its own number and the global setup's variables while it loads the files. " +
      'To skip a test by one of those, call this.skip() in the test or in a hook.',
  );
}

export function failedLoad(worker: number, spec: string, { stack, message }: ErrorData): Error {
  return failure(
    'DIFFERENT_TESTS',
    `Worker ${worker} could not load ${showPath(spec)}, though the main process could. With independentSpecs, ` +
      `a worker loads a spec without the others, and after its root hooks and earlier tests have run.\n${stack ?? message}`,
  );
}

/** The frames of the main process would say nothing about it. */
function failure(kind: ErrorKind, message: string): CodedError {
  const error = codedError(kind, message);
  return Object.assign(error, { stack: `${error.name} [${error.code}]: ${message}` });
}
