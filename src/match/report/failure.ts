import type { Check } from '../checks/run';
import { diffOf, type Diff } from './diff';
import { listMismatches, MAX_LISTED } from './words';

/** What an `AssertionError` says of the checks; undefined if they all passed. */
export function failureOf(checks: Check[]): (Diff & { message: string }) | undefined {
  const failures = checks.filter((check) => !check.passed);
  if (failures.length === 0) return undefined;
  // Mocha drops the rest of a message whose first colon is followed by " expected". Here a line ends there.
  const heading = `${failures.length} ${failures.length === 1 ? 'mismatch' : 'mismatches'} with the shape:`;
  // Mocha indents the first line of a message by six, and no other.
  const list = listMismatches(failures, MAX_LISTED).replace(/^/gm, '      ');
  return { message: `${heading}\n${list}`, ...diffOf(checks, failures) };
}
