import { showWithoutSecrets } from '../../steps/failures/data';
import { show } from '../../steps/show';
import { showSite, type Site } from '../../steps/site';
import { showAll, type RowView } from './row-view';
import { runCase } from './run-case';
import { checkKeys, declareRows, refuser, rowsOf, type Refuse } from './table';
import type { AnyFunction, Case, CasesOptions } from './types';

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
