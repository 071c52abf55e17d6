import { isObject } from '../../../steps/equality/objects';
import { codedError } from '../../../steps/errors';
import { show } from '../../../steps/show';

/** The first and the last column of each field, counting from 0. */
export type Columns = Readonly<Record<string, readonly number[]>>;

function invalid(message: string): Error {
  return codedError('INVALID_ARGUMENT', `fromColumns() ${message}`, TypeError);
}

function rangeOf(field: string, range: unknown): [number, number] {
  if (Array.isArray(range) && range.length === 2) {
    const [first, last] = range as [number, number];
    if (Number.isInteger(first) && Number.isInteger(last) && first >= 0 && first <= last) {
      return [first, last];
    }
  }
  throw invalid(
    `got ${show(range)} for the field ${show(field)}. Give [first, last]: whole numbers from 0, with first ≤ last.`,
  );
}

/**
 * Cuts a fixed-width record into fields. Columns are characters, counted from 0, with both ends included.
 * Padding is kept. A byte-order mark and a final line ending are no part of the record.
 * @example fromColumns('JUNO2011', { name: [0, 3], year: [4, 7] }); // { name: 'JUNO', year: '2011' }
 */
export function fromColumns<Layout extends Columns>(
  text: string,
  columns: Layout,
): { -readonly [Field in keyof Layout]: string } {
  if (typeof text !== 'string') throw invalid(`takes the record as a string, but got ${show(text)}.`);
  const fields = isObject(columns) && !Array.isArray(columns) ? Object.entries(columns) : [];
  if (fields.length === 0) throw invalid(`takes fields such as { year: [4, 7] }, but got ${show(columns)}.`);

  const ranges = fields.map(([field, range]) => [field, ...rangeOf(field, range)] as const);
  const characters = Array.from(text.replace(/^\ufeff|\r?\n$|\r$/g, ''));
  const cut = ranges.filter(([, , last]) => last >= characters.length);
  if (cut.length > 0) {
    const needs = cut.map(([field, first, last]) => `${show(field)} [${first}, ${last}]`).join(', ');
    throw codedError(
      'INVALID_RECORD',
      `The record ${show(text)} has ${characters.length} characters, too few for ${needs}. ` +
        'Columns count from 0; check them, and that the record has not lost its padding.',
    );
  }
  const entries = ranges.map(([field, first, last]) => [field, characters.slice(first, last + 1).join('')]);
  return Object.fromEntries(entries) as { [Field in keyof Layout]: string };
}
