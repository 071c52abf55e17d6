import { codedError } from '../../steps/errors';
import { shorten, show, showWhole } from '../../steps/show';
import { showSite, type Site } from '../../steps/site';
import { nameRow, numberEqual } from '../text/titles';

export type Refuse = (problem: string) => never;

/** How a table's function stops the run, naming itself and its place. */
export function refuser(caller: string, site: Site): Refuse {
  return (problem) => {
    throw codedError('INVALID_TABLE', `${caller}() at ${showSite(site)}: ${problem}.`, TypeError);
  };
}

export function rowsOf(rows: unknown, refuse: Refuse): unknown[] {
  if (!(Symbol.iterator in Object(rows))) {
    refuse(`the rows must be an array or another iterable, but are ${show(rows)}`);
  }
  const list = [...(rows as Iterable<unknown>)];
  if (list.length === 0) refuse('there are no rows, so nothing would be tested');
  return list;
}

/** A misspelt key would be passed over, and with it what the row meant to check. */
export function checkKeys(value: unknown, known: readonly string[], subject: string, refuse: Refuse): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    refuse(`${subject} must be an object, but is ${show(value)}`);
  }
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    refuse(`${subject} has the unknown key "${unknown}". The keys are ${known.join(', ')}`);
  }
}

/** Values for a title. Its length has a bound however many there are. */
export function showAll(values: readonly unknown[]): string {
  const shown = values.slice(0, 8).map((value) => show(value, 40));
  return shorten(shown.join(', ') + (values.length > 8 ? ', …' : ''), 100);
}

/**
 * Declares each row under its title. A title is made from its row's values, and so is enough to know the row by. Where
 * two titles are equal, both get a number, and each row is known by all its values.
 */
export function declareRows(
  titles: string[],
  rows: unknown[],
  declare: (title: string, at: number) => unknown,
): void {
  numberEqual(titles).forEach((title, at) => {
    const name = title === titles[at] ? undefined : `${titles[at]} ${showWhole(rows[at])}`;
    const declared = declare(title, at);
    if (name !== undefined) nameRow(declared, name);
  });
}
