// From the parts of a scenario to the one result that Mocha reports.
import { codedError } from '../../../steps/errors';
import { joinErrors } from '../../../steps/failures/join';
import { unresolvedError, type Problem } from '../../../steps/failures/unresolved';
import { showSite } from '../../../steps/site';
import { setNote, type StepLine } from '../../mocha/runnable';
import type { Attempt } from '../../run/attempt';
import type { Part } from '../../run/parts';
import { Status } from '../api/status';
import { runtime } from '../runtime';
import type { ScenarioPart } from './outcome';
import { snippet } from './snippet';

/** The worst status wins. Returns the failure, and marks a test that is skipped. */
export function conclude(attempt: Attempt, parts: ScenarioPart[]): Error | undefined {
  const { test } = attempt;
  const steps = parts.filter(isShown).map((part) => lineOf(part, test));
  setNote(test, { steps, scenario: true });
  const having = (status: Part['status']): ScenarioPart[] => parts.filter((part) => part.status === status);
  if (parts.every(({ status }) => status === 'passed')) return undefined;

  const failure = joinErrors(having('failed').flatMap((part) => errorsOf(part, Status.FAILED)));
  // Another attempt would not define a step, or write it.
  if (!failure) test.retries(0);
  const pending = runtime().isStrict ? having('pending') : [];
  const error =
    failure ??
    unresolved([...having('ambiguous'), ...having('undefined')]) ??
    joinErrors(pending.flatMap((part) => errorsOf(part, Status.PENDING)));
  if (error) attempt.evidence().giveTo(error);
  else test.pending = true;
  return error;
}

function errorsOf(part: ScenarioPart, status: Status): Error[] {
  const outcomes = part.outcomes.filter(({ result }) => result.status === status);
  return outcomes.map(({ error, result }) => {
    if (error) return error;
    const subject = `"${part.title}" (${showSite(part.site)})`;
    const detail = result.message ? `: ${result.message}` : '.';
    return codedError('STEP_FAILED', `A hook set the status of ${subject} to ${status}${detail}`);
  });
}

function unresolved(parts: ScenarioPart[]): Error | undefined {
  const problems = parts.map(({ use, title, site, definitions }): Problem => ({
    use: use ?? { keyword: '', text: title, data: undefined, site, asserts: false },
    matches: definitions.map((definition) => ({ definition, captures: undefined })),
  }));
  return problems.length > 0 ? unresolvedError(problems, snippet) : undefined;
}

/** A hook is shown only if it has failed. */
function isShown({ use, status }: ScenarioPart): boolean {
  return use !== undefined || (status !== 'passed' && status !== 'skipped');
}

function lineOf(part: ScenarioPart, test: Mocha.Test): StepLine {
  const { status, milliseconds } = part;
  const isSkipped = status === 'skipped' || (status === 'pending' && !runtime().isStrict);
  const outcome = isSkipped ? 'skipped' : status === 'passed' ? status : 'failed';
  const line: StepLine = { text: part.title, outcome };
  if (milliseconds > test.slow() / 2) line.slow = Math.round(milliseconds);
  return line;
}
