// Errors that reach the process, and not the hook or test that is running.
import { codedError, fieldOf, isError } from '../../steps/errors';
import { setField } from '../../steps/failures/copy';
import { showWithoutSecrets } from '../../steps/failures/data';
import { addNote, explain } from '../../steps/failures/failure';
import { isAssertion, isSkip } from '../../steps/failures/thrown';
import { isAllowed } from '../../steps/mistakes';
import { isPromise } from '../../steps/platform';
import { frameOfStrayError } from '../../steps/running/context';
import { originOf } from '../../steps/running/within';
import { show } from '../../steps/show';
import { framesOf } from '../../steps/stack';
import { isFailedStart } from '../mocha/run';
import { declaredTest } from '../mocha/runnable';
import type { Call } from '../run/call';
import { reportable } from '../run/failure';
import { doesUserHearRejections } from './listeners';

/** What is needed of the run. */
export interface StrayErrorHost {
  /** The call that is running, or that ran last. */
  readonly call: Call | undefined;
  reportBeside(what: string, error: Error): void;
}

/** As in Mocha, it fails what is running. With nothing running it is a failure of its own, and the run goes on. */
export function onUncaught(run: StrayErrorHost, thrown: unknown): void {
  // A skip from a callback: it has marked its test already.
  if (isSkip(thrown)) return;
  const error = reportable(thrown);
  setField(error, 'uncaught', true, true);
  const { call } = run;
  if (!call?.running) {
    return run.reportBeside(call ? `uncaught error after ${call.name}` : 'uncaught error', error);
  }
  // A retry would pass, and so erase what another test has left behind.
  if (isFromAnotherTest(call)) call.test?.retries(0);
  call.stop(error);
}

function isFromAnotherTest({ test }: Call): boolean {
  const culprit = (frameOfStrayError()?.root as Partial<Call> | undefined)?.test;
  return test !== undefined && culprit !== undefined && declaredTest(culprit) !== declaredTest(test);
}

const heard = new WeakSet<object>();

export function onRejection(run: StrayErrorHost, reason: unknown, promise: Promise<unknown>): void {
  // The runner of another interface, around ours, emits each a second time.
  if (heard.has(promise) || isSkip(reason)) return;
  if (isPromise(promise)) heard.add(promise);
  if (/^ERR_MOCHA_/.test(show(fieldOf(reason, 'code')).slice(1))) return onUncaught(run, reason);
  if (doesUserHearRejections()) return;
  // Node would end a program for this, were it not for the listener that an earlier run has left.
  if (isFailedStart(reason)) return run.reportBeside('another run could not start', reportable(reason));

  const origin = originOf(reason);
  const frame = origin ?? frameOfStrayError();
  // A failed assertion or step is a failure whatever `allow` says.
  const isFailure = origin !== undefined || isAssertion(reason);
  if (!isFailure && isAllowed('UNHANDLED_REJECTION')) return;
  const error = reportable(explain(isFailure ? reportable(reason) : rejectionError(reason), frame));
  if (isFailure) addNote(error, 'Nothing awaited the promise that this rejected. Put await before the call.');
  // A known failure must not take it for the expected one.
  setField(error, 'uncaught', true, true);
  const root = frame?.root;
  if (root && 'runnable' in root) root.reportLate(error);
  else run.reportBeside(`unhandled rejection${whenOf(run.call)}`, error);
}

/** It has the frames of the reason, which show where that was made. */
function rejectionError(reason: unknown): Error {
  const message = `A promise was rejected with ${showWithoutSecrets(reason, 1000)}, and nothing handled that. Await it, or catch it. If a later step is to await it, call .catch(() => {}) on it at once.`;
  const error = codedError('UNHANDLED_REJECTION', message);
  const frames = isError(reason) ? framesOf(reportable(reason)) : [];
  error.stack = [`${error.name} [${error.code}]: ${message}`, ...frames].join('\n');
  return Object.assign(error, isError(reason) && fieldOf(reason, 'cause') ? { cause: reason.cause } : {});
}

function whenOf(call: Call | undefined): string {
  return call ? ` ${call.running ? 'during' : 'after'} ${call.name}` : '';
}
