import { assertionError } from '../../steps/platform';
import { runChecks } from './checks/run-checks';
import { failureOf } from './report/failure';
import type { Shape } from './shape';

/**
 * Throws one `AssertionError` that lists every place where `actual` differs from `shape`, with a diff.
 * @example assertShape(response, { status: 200, body: { id: Number, tags: arrayOf(String) } });
 */
export function assertShape(actual: unknown, shape: Shape): void {
  const failure = failureOf(runChecks(actual, shape).checks);
  if (!failure) return;
  const error = assertionError({ ...failure, operator: 'matchShape', stackStartFn: assertShape });
  throw Object.assign(error, { showDiff: true });
}
