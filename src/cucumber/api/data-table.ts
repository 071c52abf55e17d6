import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { codedError } from '../../../steps/errors';

/** The table under a step. Unlike the one that `addSteps` steps get, it lets the last of two equal keys win. */
export class DataTable {
  // Step files in JavaScript read it by this name.
  private readonly rawTable: string[][];

  constructor(source: Messages.PickleTable | string[][]) {
    this.rawTable = Array.isArray(source)
      ? source
      : source.rows.map(({ cells }) => cells.map(({ value }) => value));
  }

  /** All rows. */
  raw(): string[][] {
    return [...this.rawTable];
  }

  /** All rows but the first. */
  rows(): string[][] {
    return this.rawTable.slice(1);
  }

  /** An object for each row but the first, which gives the keys. */
  hashes(): Record<string, string>[] {
    const [keys = [], ...rows] = this.rawTable;
    return rows.map((row) => Object.fromEntries(keys.map((key, at) => [key, row[at] as string])));
  }

  /** One object, from a table of two columns: keys and values. */
  rowsHash(): Record<string, string> {
    const odd = this.rawTable.find((row) => row.length !== 2);
    if (odd) {
      throw codedError('INVALID_TABLE', `rowsHash() needs a table of 2 columns, but this has ${odd.length}.`);
    }
    return Object.fromEntries(this.rawTable as [string, string][]);
  }

  /** A table whose rows are the columns of this one. */
  transpose(): DataTable {
    const [first = []] = this.rawTable;
    return new DataTable(first.map((_, at) => this.rawTable.map((row) => row[at] as string)));
  }
}
