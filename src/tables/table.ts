import { codedError } from '../../steps/errors';
import { showWithoutSecrets } from '../../steps/failures/data';
import { followsSecretKey, isSecretField, MASK, maskText, mayHoldSecret } from '../../steps/failures/secrets';
import { learnSecrets } from '../../steps/secrets/environment';
import { shorten, show, showWhole } from '../../steps/show';
import { showSite, type Site } from '../../steps/site';
import { nameRow, numberEqual } from '../text/titles';

export type Refuse = (problem: string) => never;

/** A function that throws the error for an invalid table, with the name and the place of the call. */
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

/** Refuses unknown keys. A misspelt key would be ignored, and the row would check less than it says. */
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
 * Declares each row under its title, with secrets masked. The row's id comes from the unmasked title. Rows with equal
 * titles get a number in the title, and their ids come from all their values.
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

/**
 * Writes a row's values for its title. The id of a test uses them as given, since it must not depend on masking. What
 * is shown has them masked.
 */
export class RowView {
  /** Whether masking could change a title that has been written so far. Most tables then need no second pass. */
  mayHaveSecrets = false;

  constructor(private readonly form: 'as given' | 'masked') {}

  show(value: unknown, limit?: number): string {
    const text = show(value, limit);
    return this.masks(mayHoldSecret(text)) ? showWithoutSecrets(value, limit) : text;
  }

  /** A string that the title has without quotes. */
  text(text: string): string {
    return this.masks(mayHoldSecret(text)) ? maskText(text) : text;
  }

  /** The value that a row has under a name, a dotted path or an index. */
  field(row: unknown, name: string, value: unknown): unknown {
    const isSecret =
      name.split('.').some((key) => isSecretField(key, value)) ||
      (Array.isArray(row) && followsSecretKey(row, Number(name)));
    return this.masks(isSecret) ? MASK : value;
  }

  private masks(mayBeSecret: boolean): boolean {
    this.mayHaveSecrets ||= mayBeSecret;
    return mayBeSecret && this.form === 'masked';
  }
}

/** Values for a title. Its length has a bound however many there are. */
export function showAll(values: readonly unknown[], view: RowView): string {
  const shown = values.slice(0, 8).map((value, at) => view.show(view.field(values, String(at), value), 40));
  return shorten(shown.join(', ') + (values.length > 8 ? ', …' : ''), 100);
}
