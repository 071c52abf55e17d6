import { contrast } from '../../steps/equality/contrast';
import { differences, holdsBytesOrErrors, type Difference } from '../../steps/equality/differences';
import { isEqual } from '../../steps/equality/equal';
import { comparedKeys, isObject, MISSING } from '../../steps/equality/objects';
import { child, placeText } from '../../steps/equality/path';
import { codedError, messageOf } from '../../steps/errors';
import { showWithoutSecrets } from '../../steps/failures/data';
import { assertionError, throwFamiliarDiff, types } from '../../steps/platform';
import { failsCheck } from '../../steps/running/result';
import { show } from '../../steps/show';
import { showSite, type Site } from '../../steps/site';
import { checkKeys, declareRows, refuser, rowsOf, showAll, type Refuse, type RowView } from './table';
import type { AnyFunction, Case, CasesOptions, Check } from './types';

type Row = Case<AnyFunction>;

const KEYS = ['args', 'returns', 'check', 'throws', 'name', 'before', 'only', 'skip'];

/** Checks the whole table, then declares a test for each row. */
export function declareCases(
  it: Mocha.TestFunction,
  site: Site,
  fn: AnyFunction,
  table: unknown,
  options: CasesOptions<AnyFunction> = {},
): void {
  const refuse: Refuse = refuser('cases', site);
  if (typeof fn !== 'function') refuse(`the first argument is the function to test, but is ${show(fn)}`);
  checkKeys(options, ['theorem'], 'the options', refuse);
  const { theorem } = options;
  if ('theorem' in options && typeof theorem !== 'function') {
    refuse(`the theorem must be a function, but is ${show(theorem)}`);
  }
  const rows = rowsOf(table, refuse) as Row[];
  rows.forEach((row, at) => checkRow(row, `row ${at + 1}`, theorem !== undefined, refuse));

  const titles = (view: RowView): string[] => rows.map((row) => row.name ?? titleOf(fn, row, view));
  const values = rows.map(({ args, returns }) => [args, returns]);
  declareRows(titles, values, (title, at) => {
    const row = rows[at] as Row;
    const place = (): string => `row ${at + 1} of cases() at ${showSite(site)}`;
    const test = function (this: Mocha.Context): Promise<void> {
      return runCase(this, fn, row, theorem, place);
    };
    return (row.only ? it.only : it)(title, row.skip ? undefined : test);
  });
}

function checkRow(row: Row, subject: string, hasTheorem: boolean, refuse: Refuse): void {
  checkKeys(row, KEYS, subject, refuse);
  const mustBe = (key: keyof Row, kind: string, fits: boolean): void => {
    if (!fits) refuse(`${key} of ${subject} must be ${kind}, but is ${show(row[key])}`);
  };
  mustBe('args', 'an array', Array.isArray(row.args));
  // A key that is there but undefined is most often a wrong import, so it is refused too.
  for (const key of ['check', 'before'] as const) {
    if (key in row) mustBe(key, 'a function', typeof row[key] === 'function');
  }
  if (row.name !== undefined) mustBe('name', 'a string', typeof row.name === 'string');

  const expectsResult = 'returns' in row || 'check' in row;
  if ('throws' in row) {
    const { throws } = row;
    const fits =
      typeof throws === 'function' ||
      throws instanceof RegExp ||
      throws instanceof Error ||
      (typeof throws === 'object' && Object.keys(Object(throws) as object).length > 0);
    mustBe('throws', 'a class, a RegExp, a function, or an object such as { message }', fits);
    if (expectsResult) refuse(`${subject} expects both a throw and a result`);
  } else if (!expectsResult && !hasTheorem) {
    refuse(`${subject}, ${showWithoutSecrets(row)}, expects nothing. Give it returns, check or throws`);
  }
}

function titleOf(fn: AnyFunction, row: Row, view: RowView): string {
  const call = `${fn.name.replace(/^(bound )+/, '') || 'fn'}(${showAll(row.args, view)})`;
  if ('returns' in row) return `${call} → ${view.show(row.returns, 60)}`;
  if (!row.throws) return call;
  if (typeof row.throws !== 'function') return `${call} throws ${view.show(row.throws, 60)}`;
  // A function written in the row is named after its key.
  return row.throws.name === 'throws' ? `${call} throws` : `${call} throws ${row.throws.name}`.trimEnd();
}

/** The body of one row's test. */
async function runCase(
  context: Mocha.Context,
  fn: AnyFunction,
  row: Row,
  theorem: Check<AnyFunction> | undefined,
  place: () => string,
): Promise<void> {
  const failure = (problem: string, more?: object): Error =>
    Object.assign(codedError('CHECK_FAILED', `${problem} (${place()})`), more);
  const args = row.args as unknown[];
  await row.before?.call(context);

  let result: unknown;
  try {
    result = await fn(...args);
  } catch (error) {
    if (!row.throws) throw error;
    const mismatch = await mismatchOf(error, row.throws, place);
    if (mismatch) throw failure(`The call threw ${show(error, 200)}, ${mismatch}`, { cause: error });
    return;
  }

  if (row.throws) throw failure(`The call should throw, but returned ${show(result, 200)}`);
  if ('returns' in row) assertReturned(result, row.returns, place);
  for (const [name, check] of [['check', row.check] as const, ['theorem', theorem] as const]) {
    const verdict = await check?.call(context, result, ...args);
    if (failsCheck(verdict)) {
      throw failure(`The ${name} returned ${show(verdict)} for the result ${show(result, 200)}`);
    }
  }
}

/** How an error differs from what a row expects, if it does. An object's mismatch is thrown, with its diff. */
async function mismatchOf(
  error: unknown,
  expected: NonNullable<Row['throws']>,
  place: () => string,
): Promise<string | undefined> {
  if (expected instanceof RegExp) {
    const fits = [messageOf(error), String(error)].some((text) => text.search(expected) >= 0);
    return fits ? undefined : `which does not match ${expected}`;
  }
  if (typeof expected !== 'function') {
    assertThrown(error, expected, place);
    return undefined;
  }
  if (isClass(expected)) return error instanceof expected ? undefined : `which is no ${expected.name}`;
  const verdict = await (expected as AnyFunction)(error);
  return failsCheck(verdict) ? `for which the throws function returned ${show(verdict)}` : undefined;
}

/**
 * Whether a function is a constructor. Called as a check, one written with `function` would return `undefined`, and so
 * pass.
 */
function isClass(fn: { name: string; prototype?: unknown }): boolean {
  if (!fn.prototype) return false;
  return (
    fn.prototype instanceof Error ||
    /^[A-Z]/.test(fn.name) ||
    /^class\b/.test(Function.prototype.toString.call(fn))
  );
}

const MAX_LISTED = 20;

/** Throws an `AssertionError` with a diff, unless a result equals what its row returns. */
function assertReturned(result: unknown, expected: unknown, place: () => string): void {
  if (isEqual(result, expected)) return;
  // Node's own diff is the familiar one. It is blind to private state, and then throws nothing.
  if (!holdsBytesOrErrors([result, expected])) throwFamiliarDiff(result, expected);
  throw failure(`The result is not as in ${place()}`, differences(result, expected));
}

/** Throws an `AssertionError` with a diff, unless an error has each property of `expected`. */
function assertThrown(error: unknown, expected: object, place: () => string): void {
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
