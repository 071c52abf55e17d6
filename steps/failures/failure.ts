import { fieldOf, kindOf, TIMEOUT_CODE } from '../errors';
import type { Frame } from '../running/frame';
import type { TaskFailure } from '../running/tasks';
import { originOf } from '../running/within';
import { indent } from '../show';
import { locate, showSite } from '../site';
import { dropOwnFrames, framesOf, splitStack } from '../stack';
import { lineOf, type StepUse } from '../use';
import { copyOf, setField } from './copy';
import { showData, showMasked } from './data';
import { joinErrors } from './join';
import { locateDefinition } from './source';

/** How many steps of a long chain are shown at each end. */
const CHAIN_ENDS = 5;

/**
 * A copy of an error whose stack ends with the steps that led to it, from `origin` out to `until`.
 * It is a copy because the error may be frozen, or be thrown again by another step.
 */
export function explain(error: Error, origin: Frame | undefined, until?: Frame, fullTrace = false): Error {
  return withNotes(error, () => chainOf(origin, until, kindOf(error) === 'TOO_DEEP'), fullTrace);
}

export function explainTask({ kind, task, error }: TaskFailure, fullTrace = false): Error {
  const { use } = task.frame;
  const by = use ? `\n  by ${use.isFixture ? `fixture: ${use.text}` : `step: ${lineOf(use)}`}` : '';
  const notes = (): string[] => [
    ...chainOf(originOf(error), undefined, false),
    `In the ${kind} registered at ${showSite(task.site)}${by}`,
  ];
  return withNotes(error, notes, fullTrace);
}

/** One error for a failure, already explained, and for the tasks that failed after it. */
export function explainAll(error: Error | undefined, failures: TaskFailure[]): Error | undefined {
  const errors = failures.map((each) => explainTask(each));
  return joinErrors(error ? [error, ...errors] : errors);
}

/** Adds lines to the end of an error's stack, where every reporter shows them. */
export function addNote(error: Error, note: string, gap = '\n\n'): void {
  Reflect.set(error, 'stack', `${error.stack ?? error.message}${gap}${indent(note, 4)}`);
}

/** What makes Mocha show an error's diff, for an error that stands in for it. */
export function diffOf(error: Error): object | undefined {
  const [actual, expected, showDiff] = ['actual', 'expected', 'showDiff'].map((key) => fieldOf(error, key));
  return expected === undefined ? undefined : { actual, expected, showDiff };
}

/** The timeout of the step that `frame` was waiting for. */
export function stepTimeout(limit: number, frame: Frame): Error {
  const advice = frame.awaitsDone
    ? 'The step takes done, as the parameter after its data, and never called it.'
    : 'The step did not end in time. If it needs longer, call this.timeout(ms) or world.timeout(ms) in it.';
  const siblings = partsOf(frame).find((part) => part.target)?.parent?.open ?? [];
  const waiting = [...siblings]
    .filter(({ running }) => running)
    .map(({ target }) => showMasked(target?.value));
  const targets = waiting.length > 0 ? ` Still running: ${waiting.join(', ')}.` : '';
  const error = new Error(`Timeout of ${limit}ms exceeded. ${advice}${targets}`);
  return Object.assign(error, { code: TIMEOUT_CODE, timeout: limit, stack: `Error: ${error.message}` });
}

export function showTries(tries: number): string {
  return `after ${tries} ${tries === 1 ? 'try' : 'tries'}`;
}

function chainOf(origin: Frame | undefined, until: Frame | undefined, cut: boolean): string[] {
  const steps: { frame: Frame; use: StepUse }[] = [];
  for (let frame = origin; frame && frame !== until; frame = frame.parent) {
    const { use } = frame;
    if (use && use !== steps.at(-1)?.use && use !== until?.use) steps.push({ frame, use });
  }
  const describe = (step: (typeof steps)[number]): string =>
    describeStep(step.frame, step.use, step === steps[0] ? 'In step' : 'Called by');
  const hidden = cut ? steps.length - 2 * CHAIN_ENDS : 0;
  if (hidden <= 0) return steps.map(describe);
  return [
    ...steps.slice(0, CHAIN_ENDS).map(describe),
    `… ${hidden} more …`,
    ...steps.slice(-CHAIN_ENDS).map(describe),
  ];
}

/** A frame, and those around it that run the same use of a step. */
function partsOf(innermost: Frame): Frame[] {
  const parts: Frame[] = [];
  for (let frame: Frame | undefined = innermost; frame && frame.use === innermost.use; frame = frame.parent) {
    parts.push(frame);
  }
  return parts;
}

function describeStep(frame: Frame, use: StepUse, label: string): string {
  if (use.isFixture) {
    const place = locate(use.site) ? `\n${indent(`defined at ${showSite(use.site)}`)}` : '';
    return `${label === 'In step' ? 'In fixture' : 'Called by fixture'}: ${use.text}${place}`;
  }
  const parts = partsOf(frame);
  const target = parts.find((part) => part.target)?.target;
  const tries = parts.find((part) => part.tries > 0)?.tries;
  const lines: string[] = [];
  if (target) lines.push(`for the target ${showMasked(target.value)}`);
  else if (frame.data !== undefined) lines.push(describeData(frame.data));
  if (tries) lines.push(showTries(tries));
  lines.push(`used at ${showSite(use.site)}`);
  if (frame.definition) lines.push(`defined at ${showSite(locateDefinition(frame.definition))}`);
  return `${label}: ${lineOf(use)}\n${indent(lines.join('\n'))}`;
}

function describeData(data: unknown): string {
  const shown = showData(data);
  return shown.includes('\n') ? `with\n${indent(shown)}` : `with ${shown}`;
}

/**
 * The notes come last. Mocha 12 takes all that stands above a stack's last frames for the message, and then
 * drops it when it shows a diff.
 */
function withNotes(error: Error, makeNotes: () => string[], fullTrace: boolean): Error {
  try {
    const copy = copyOf(error);
    const { head, frames } = splitStack(copy);
    const title = head.includes(copy.message) ? head : `${copy.name}: ${copy.message}`;
    copy.stack = [title, ...(fullTrace ? frames : new Set(framesOf(copy)))].join('\n');
    setField(copy, 'code', fieldOf(error, 'code') ?? 'ERR_FREDASTAIRE_STEP_FAILED', true);
    if (!fullTrace) dropOwnFrames(copy.cause);
    const notes = makeNotes();
    if (notes.length > 0) addNote(copy, notes.join('\n'));
    return copy;
  } catch {
    // A failure that cannot be explained is still a failure.
    return error;
  }
}
