import { contrast } from '../../steps/equality/contrast';
import { differences, holdsBytesOrErrors, type Difference } from '../../steps/equality/differences';
import { isEqual } from '../../steps/equality/equal';
import { comparedKeys, isObject, MISSING } from '../../steps/equality/objects';
import { child, placeText } from '../../steps/equality/path';
import { assertionError, throwFamiliarDiff, types } from '../../steps/platform';

const MAX_LISTED = 20;

/** Throws an `AssertionError` with a diff, unless a result equals what its row returns. */
export function assertReturned(result: unknown, expected: unknown, place: () => string): void {
  if (isEqual(result, expected)) return;
  // Node's own diff is the familiar one. It is blind to private state, and then throws nothing.
  if (!holdsBytesOrErrors([result, expected])) throwFamiliarDiff(result, expected);
  throw failure(`The result is not as in ${place()}`, differences(result, expected));
}

/** Throws an `AssertionError` with a diff, unless an error has each property of `expected`. */
export function assertThrown(error: unknown, expected: object, place: () => string): void {
  const keys = comparedKeys(expected).filter((key) => typeof key === 'string');
  const found = keys.flatMap((key) => {
    const actual = isObject(error) && key in error ? error[key] : MISSING;
    const wanted = (expected as Record<string, unknown>)[key];
    const matches = types.isRegExp(wanted) && typeof actual === 'string' && actual.search(wanted) >= 0;
    return matches || isEqual(actual, wanted) ? [] : differences(actual, wanted, child(undefined, key));
  });
  if (found.length > 0) {
    throw Object.assign(failure(`The error is not as in ${place()}`, found), { cause: error });
  }
}

/** The sides of its diff are text, since Mocha would print every byte, and both stacks. */
function failure(heading: string, found: Difference[]): Error {
  const listed = found
    .slice(0, MAX_LISTED)
    .map(({ at, actual, expected }) => ({ path: placeText(at), ...contrast(actual, expected) }));
  const lines = listed.map(({ path, expected, found, note }) => {
    const line = `${path}: expected ${expected}, found ${found}`;
    return note ? `${line}; ${note}` : line;
  });
  if (found.length > MAX_LISTED) lines.push(`… and ${found.length - MAX_LISTED} more`);
  return assertionError({
    message: [`${heading}:`, ...lines].join('\n        '),
    actual: listed.map(({ path, found }) => `${path}: ${found}\n`).join(''),
    expected: listed.map(({ path, expected }) => `${path}: ${expected}\n`).join(''),
    operator: 'cases',
    stackStartFn: failure,
  });
}
