import { codedError } from '../../steps/errors';
import { learnSecrets } from '../../steps/secrets/environment';
import { show, showWhole } from '../../steps/show';
import { showSite, type Site } from '../../steps/site';
import { nameRow, numberEqual } from '../text/titles';
import { RowView } from './row-view';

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

/**
 * Declares each row under its title, in which secrets are masked. A row is known by its title as it would be without
 * masking. Where two titles are equal, both get a number, and each row is known by all its values.
 */
export function declareRows(
  titlesIn: (view: RowView) => string[],
  rows: unknown[],
  declare: (title: string, at: number) => unknown,
): void {
  learnSecrets();
  const view = new RowView('as given');
  const given = titlesIn(view);
  const numbered = numberEqual(given);
  const shown = view.mayHaveSecrets ? numberEqual(titlesIn(new RowView('masked'))) : numbered;
  shown.forEach((title, at) => {
    const name = numbered[at] === given[at] ? (given[at] ?? title) : `${given[at]} ${showWhole(rows[at])}`;
    const declared = declare(title, at);
    if (name !== title) nameRow(declared, name);
  });
}
