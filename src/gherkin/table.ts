import { codedError } from '../../steps/errors';

/** The table under a step of a feature, which the step gets as its data. Each method returns a new copy. */
export class DataTable {
  /** The step's doc string, where it has both. */
  declare readonly docString?: string;

  constructor(
    private readonly cells: readonly (readonly string[])[],
    docString?: string,
  ) {
    if (docString !== undefined) this.docString = docString;
  }

  /** All rows. */
  raw(): string[][] {
    return this.cells.map((row) => [...row]);
  }

  /** All rows but the first. */
  rows(): string[][] {
    return this.raw().slice(1);
  }

  /** An object for each row but the first, which gives the keys. */
  hashes(): Record<string, string>[] {
    const keys = distinct(this.cells[0]!, 'hashes');
    return this.rows().map((row) => Object.fromEntries(keys.map((key, at) => [key, row[at]!])));
  }

  /** One object, from a table of two columns: keys and values. */
  rowsHash(): Record<string, string> {
    const width = this.cells[0]!.length;
    if (width !== 2) {
      throw codedError('INVALID_TABLE', `rowsHash() needs a table of 2 columns, but this has ${width}.`);
    }
    distinct(
      this.cells.map((row) => row[0]!),
      'rowsHash',
    );
    return Object.fromEntries(this.cells as [string, string][]);
  }
}

function distinct(keys: readonly string[], method: string): readonly string[] {
  const seen = new Set<string>();
  const twice = keys.find((key) => seen.size === seen.add(key).size);
  if (twice === undefined) return keys;
  throw codedError(
    'INVALID_TABLE',
    `${method}() would lose a value: the table has "${twice}" twice. Use raw().`,
  );
}
