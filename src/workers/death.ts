// What a reporter is told when a worker dies.
import { showSite } from '../../steps/site';
import { lineOf } from '../../steps/use';
import { codedError } from '../../steps/errors';
import { suiteMark, testMark } from '../run/marks';
import type { Addressed } from '../run/observers';
import type { Exit } from './child';
import type { PlainError } from './errors';
import type { Status } from './protocol';

export interface Death extends Exit {
  worker: number;
  /** Whether the main process ended it, since it was blocked. */
  wasBlocked: boolean;
  /** Whether it had nothing left to wait for. */
  isDrained: boolean;
}

/** Completes "Worker 1 …". */
export function causeOf({ code, signal, lastWords, wasBlocked, isDrained }: Death): string {
  if (wasBlocked) return 'was stopped, since it was blocked beyond the timeout, as by an endless loop';
  if (/heap out of memory|Allocation failed/.test(lastWords)) return 'ran out of memory';
  if (signal) return `was killed by ${signal}`;
  return isDrained ? 'ended with nothing left to wait for' : `exited with code ${code}`;
}

/** @param subject the test or suite that it was at */
export function errorOf(
  death: Death,
  status: Status | undefined,
  subject: Addressed | undefined,
): PlainError {
  const step = status?.step && `the step "${status.step}"${placeOfStep(status.step, subject)}`;
  const where = subject && (step ?? status?.hook ?? 'the test');
  const { name, message, stack, code } = codedError(
    'WORKER_DIED',
    `Worker ${death.worker} ${causeOf(death)}, ${where ? `in ${where}` : 'between two tests'}.`,
  );
  return { name, message, stack: stack?.split(/\n\s+at /)[0], fields: { code } };
}

function placeOfStep(line: string, subject: Addressed | undefined): string {
  const mark = subject && 'type' in subject ? testMark(subject) : undefined;
  const uses = [...(mark?.scenario?.steps ?? []), ...(mark?.step ? [mark.step] : [])];
  for (let suite = subject; suite; suite = suite.parent)
    if (!('type' in suite)) uses.push(...suiteMark(suite).steps);
  const [use, ...others] = uses.filter((each) => lineOf(each) === line);
  return use && others.length === 0 ? ` (${showSite(use.site)})` : '';
}
