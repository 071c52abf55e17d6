import { codedError, kindOf, TIMEOUT_CODE, withErrors } from '../errors';
import type { Frame } from '../running/frame';
import type { Cleanup } from '../running/scope';
import { originOf } from '../running/within';
import { indent, show } from '../show';
import { showSite } from '../site';
import { dropOwnFrames, framesOf, splitStack } from '../stack';
import { lineOf } from '../use';
import { locateDefinition } from './source';

/** How many steps of a long chain are shown at each end. */
const CHAIN_ENDS = 5;

/**
 * A copy of an error whose stack ends with the steps that led to it, from `origin` out to `until`.
 * It is a copy because the error may be frozen, or be thrown again by another step.
 */
export function explain(error: Error, origin: Frame | undefined, until?: Frame, fullTrace = false): Error {
  return withNotes(error, chainOf(origin, until, kindOf(error) === 'TOO_DEEP'), fullTrace);
}

export function explainCleanup(error: Error, { frame, site }: Cleanup, fullTrace = false): Error {
  const by = frame.use ? `\n  by step: ${lineOf(frame.use)}` : '';
  const notes = [
    ...chainOf(originOf(error), undefined, false),
    `In the clean-up registered at ${showSite(site)}${by}`,
  ];
  return withNotes(error, notes, fullTrace);
}

/** One error for a failure, already explained, and for the clean-ups that failed after it. */
export function explainAll(
  error: Error | undefined,
  cleanups: { entry: Cleanup; error: Error }[],
): Error | undefined {
  const errors = [
    ...(error ? [error] : []),
    ...cleanups.map((each) => explainCleanup(each.error, each.entry)),
  ];
  if (errors.length < 2) return errors[0];
  const message = `There were ${errors.length} failures:\n${indent(errors.map((each) => each.message).join('\n'))}`;
  const all = withErrors(codedError('STEP_FAILED', message), errors);
  all.stack = [splitStack(all).head, ...errors.map((each) => each.stack)].join('\n\n');
  return all;
}

/** What makes Mocha show an error's diff, for an error that stands in for it. */
export function diffOf(error: Error): object | undefined {
  const { actual, expected, showDiff } = error as Error & Record<string, unknown>;
  return expected === undefined ? undefined : { actual, expected, showDiff };
}

/** The time-out of the step that `frame` was waiting for. */
export function stepTimeout(limit: number, frame: Frame): Error {
  const advice = frame.awaitsDone
    ? 'The step takes done, as the parameter after its data, and never called it.'
    : 'The step did not end in time. If it needs longer, call this.timeout(ms) in it.';
  const waiting = [...(frame.target ? (frame.parent!.open ?? []) : [])].map(({ target }) =>
    show(target?.value),
  );
  const targets = waiting.length > 0 ? ` Still running: ${waiting.join(', ')}.` : '';
  const error = new Error(`Timeout of ${limit}ms exceeded. ${advice}${targets}`);
  return Object.assign(error, { code: TIMEOUT_CODE, timeout: limit, stack: `Error: ${error.message}` });
}

function chainOf(origin: Frame | undefined, until: Frame | undefined, cut: boolean): string[] {
  const frames: Frame[] = [];
  for (let frame = origin; frame && frame !== until; frame = frame.parent) {
    // `across` and `oncePerRun` run one use in a frame of their own.
    if (frame.use && frame.use !== frames.at(-1)?.use && frame.use !== until?.use) frames.push(frame);
  }
  const hidden = cut ? frames.length - 2 * CHAIN_ENDS : 0;
  const describe = (frame: Frame): string =>
    describeStep(frame, frame === frames[0] ? 'In step' : 'Called by');
  if (hidden <= 0) return frames.map(describe);
  return [
    ...frames.slice(0, CHAIN_ENDS).map(describe),
    `… ${hidden} more …`,
    ...frames.slice(-CHAIN_ENDS).map(describe),
  ];
}

function describeStep({ use, definition, target }: Frame, label: string): string {
  const lines = [`${label}: ${lineOf(use!)}`];
  if (target) lines.push(`  for the target ${show(target.value)}`);
  lines.push(`  used at ${showSite(use!.site)}`);
  if (definition) lines.push(`  defined at ${showSite(locateDefinition(definition))}`);
  return lines.join('\n');
}

/**
 * The notes come last. Mocha 12 takes all that stands above a stack's last frames for the message, and then
 * drops it when it shows a diff.
 */
function withNotes(error: Error, notes: string[], fullTrace: boolean): Error {
  const { head, frames } = splitStack(error);
  const title = head && head.includes(error.message) ? head : `${error.name ?? 'Error'}: ${error.message}`;
  const trace = [title, ...(fullTrace ? frames : new Set(framesOf(error)))].join('\n');
  if (!fullTrace) dropOwnFrames(error.cause);
  return copyOf(error, notes.length > 0 ? `${trace}\n\n${indent(notes.join('\n'), 4)}` : trace);
}

function copyOf(error: Error, stack: string): Error {
  const copy = new Error();
  if (error instanceof Error) Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object);
  const define = (key: PropertyKey, value: unknown, enumerable: boolean): void => {
    Object.defineProperty(copy, key, { value, enumerable, writable: true, configurable: true });
  };
  // A getter of the class, such as DOMException's, may only work on the error itself.
  for (const key of new Set([
    'name',
    'message',
    'cause',
    'actual',
    'expected',
    'showDiff',
    ...Reflect.ownKeys(error),
  ])) {
    if (key in error) {
      define(key, Reflect.get(error, key), Object.prototype.propertyIsEnumerable.call(error, key));
    }
  }
  define('code', (error as { code?: unknown }).code ?? 'ERR_FREDASTAIRE_STEP_FAILED', true);
  define('stack', stack, false);
  return copy;
}
