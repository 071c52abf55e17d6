// From what Mocha says of a hook or test to an event of the stream.
import { fieldOf } from '../../steps/errors';
import { canonicalPath, locate } from '../../steps/site';
import { framesOf } from '../../steps/stack';
import {
  currentRetryOf,
  isLostSetUp,
  isStray,
  noteOf,
  servedTest,
  setNote,
  siteOf,
  type Runnable,
} from '../mocha/runnable';
import { HOOK_KINDS, hooksOf } from '../mocha/suite';
import type { Addresses } from './addresses';
import { toErrorData, toPlainValue } from './error-data';
import type { Details, HookEvent, TestResult } from './events';
import { testMark } from './marks';
import type { ResultEvent, RunContext } from './observers';

const OUTCOMES: Partial<Record<ResultEvent, TestResult['outcome']>> = {
  pass: 'passed',
  fail: 'failed',
  pending: 'skipped',
  retry: 'retried',
};

/** The fields in which tests leave things for mochawesome and mocha-junit-reporter. */
const EXTRAS = ['context', 'attachments', 'consoleOutputs', 'consoleErrors'];

export function emitResult(
  { events, addresses }: RunContext,
  event: ResultEvent,
  runnable: Runnable,
  error: Error | undefined,
): void {
  if (event === 'fail') notePlace(runnable);
  if (runnable.type !== 'test') {
    const type = event === 'hook' ? 'hook begin' : event === 'hook end' ? event : 'hook failure';
    if (events.isHeard(type)) events.emit(hookEvent(type, runnable, error, addresses));
    return;
  }
  const outcome = OUTCOMES[event];
  const type = event === 'test' ? 'test begin' : 'test end';
  if (!outcome && !events.isHeard(type)) return;
  const test = addresses.of(runnable);
  const retry = currentRetryOf(runnable);
  if (!outcome) return events.emit({ type, test, retry });
  const details = detailsOf(runnable);
  events.emit({ type: 'test result', test, retry, outcome, details, error: error && toErrorData(error) });
}

/** The main process of `--parallel` loads no spec, so the place travels in the note. A cleanup gets that of its test. */
function notePlace(failed: Runnable): void {
  const declared = siteOf(failed) ? failed : servedTest(failed);
  const site = declared && siteOf(declared);
  if (!site) return;
  const scenario = declared.type === 'test' ? testMark(declared)?.scenario : undefined;
  const callers = framesOf(site).flatMap((frame) => locate({ stack: `\n${frame}` }) ?? []);
  const place =
    scenario?.location ??
    callers.find(({ file }) => file === canonicalPath(declared.file ?? '')) ??
    callers[0];
  if (place) setNote(failed, { steps: [], ...noteOf(failed), place });
}

function hookEvent(
  type: HookEvent['type'],
  hook: Mocha.Hook,
  error: Error | undefined,
  addresses: Addresses,
): HookEvent {
  const served = servedTest(hook);
  return {
    type,
    suite: addresses.of(hook.parent),
    position: positionOf(hook),
    title: hook.title,
    test: served && addresses.of(served),
    isStray: isStray(hook) || undefined,
    isLostSetUp: isLostSetUp(hook) || undefined,
    details: type === 'hook begin' ? undefined : detailsOf(hook),
    error: error && toErrorData(error),
  };
}

function detailsOf(runnable: Runnable): Details {
  const note = noteOf(runnable);
  // The note is copied, since it may gain steps before a worker has sent the event.
  return {
    duration: runnable.duration,
    title: runnable.title,
    slow: runnable.slow(),
    note: note && { ...note, steps: [...note.steps] },
    extras: extrasOf(runnable),
  };
}

export function extrasOf(runnable: Runnable): Details['extras'] {
  const keys = EXTRAS.filter((key) => Object.hasOwn(runnable, key));
  if (keys.length === 0) return undefined;
  return Object.fromEntries(keys.map((key) => [key, toPlainValue(fieldOf(runnable, key), runnable)]));
}

function positionOf(hook: Mocha.Hook): HookEvent['position'] {
  for (const kind of hook.parent ? HOOK_KINDS : []) {
    const at = hooksOf(hook.parent as Mocha.Suite, kind).indexOf(hook);
    if (at >= 0) return [kind, at];
  }
  return undefined;
}
