import { codedError } from '../../steps/errors';
import { showMasked } from '../../steps/failures/data';

/**
 * The table under a step of a feature, which the step gets as its data. Each method returns a new copy.
 *
 * @example
 * when('I load', new DataTable([['item', 'kg'], ['water', '40']]));
 */
export class DataTable {
  /** The step's doc string, where it has both. */
  declare readonly docString?: string;

  constructor(
    private readonly cells: readonly (readonly string[])[],
    docString?: string,
  ) {
    const rows: unknown = cells;
    const isRow = (row: unknown): boolean =>
      Array.isArray(row) && row.length === cells[0]?.length && row.every((cell) => typeof cell === 'string');
    if (!Array.isArray(rows) || !rows.every(isRow)) {
      const message = `A DataTable takes rows of strings, all of one length, such as [['kg'], ['40']], but got ${showMasked(cells)}.`;
      throw codedError('INVALID_TABLE', message, TypeError);
    }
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
    const [keys = [], ...rows] = this.cells;
    checkDistinct(keys, 'hashes');
    return rows.map((row) => Object.fromEntries(keys.map((key, at) => [key, row[at] ?? ''])));
  }

  /** One object, from a table of two columns: keys and values. */
  rowsHash(): Record<string, string> {
    const columns = this.transpose().raw();
    if (columns.length !== 2) {
      const message = `rowsHash() needs a table of 2 columns, but this has ${columns.length}.`;
      throw codedError('INVALID_TABLE', message);
    }
    checkDistinct(columns[0] ?? [], 'rowsHash');
    return Object.fromEntries(this.cells as [string, string][]);
  }

  /**
   * A table whose rows are the columns of this one.
   *
   * @example
   * const users = table.transpose().hashes(); // for a table whose first column gives the keys
   */
  transpose(): DataTable {
    const [first = []] = this.cells;
    const columns = first.map((_, at) => this.cells.map((row) => row[at] ?? ''));
    return new DataTable(columns, this.docString);
  }
}

function checkDistinct(keys: readonly string[], method: string): void {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) {
      const message = `${method}() would lose a value: the table has "${key}" twice. Use raw().`;
      throw codedError('INVALID_TABLE', message);
    }
    seen.add(key);
  }
}
