import { codedError, messageOf } from '../../steps/errors';
import { failsCheck } from '../../steps/running/result';
import { show } from '../../steps/show';
import { assertReturned, assertThrown } from './compare';
import type { AnyFunction, Case, Check } from './types';

type Row = Case<AnyFunction>;

/** The body of one row's test. */
export async function runCase(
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

/** Called as a check, an old-style constructor would return `undefined`, and so pass. */
function isClass(fn: { name: string; prototype?: unknown }): boolean {
  if (!fn.prototype) return false;
  return (
    fn.prototype instanceof Error ||
    /^[A-Z]/.test(fn.name) ||
    /^class\b/.test(Function.prototype.toString.call(fn))
  );
}
