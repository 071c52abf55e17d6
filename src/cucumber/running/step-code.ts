import { codedError, fieldOf } from '../../../steps/errors';
import type { Convention } from '../../../steps/registry/store';
import type { Frame } from '../../../steps/running/frame';
import type { DataTable as OwnTable } from '../../gherkin/table';
import { partOfCall } from '../../run/parts';
import { DataTable } from '../api/data-table';
import { timeLimitOf, type Code } from '../support';
import { callForVerdict } from './call-code';
import { furnish } from './worlds';

/** How a definition of `Given`, `When` or `Then` is called, from a scenario or from code. */
export class StepCode implements Convention {
  constructor(readonly code: Code) {}

  call(frame: Frame, captures: unknown[], data: unknown): unknown {
    const args = [...captures, ...argumentsOf(frame, data)];
    const { length } = this.code.fn;
    if (length !== args.length && length !== args.length + 1) {
      throw codedError(
        'INVALID_DEFINITION',
        `The step's function has ${length} parameters. It should have ${args.length}, one for each capture and ` +
          `for a table or doc string, or ${args.length + 1} to take a callback.`,
        TypeError,
      );
    }
    if (!partOfCall(frame.root)) {
      furnish(frame.scope.state);
      frame.root.allowTime?.(timeLimitOf(this.code));
    }
    return callForVerdict(frame, this.code, args);
  }
}

function argumentsOf({ use }: Frame, data: unknown): unknown[] {
  if (use?.data === undefined) return [];
  // Not `instanceof`: under --watch, a definition in an ES module outlives the class.
  const isOwnTable = Array.isArray(fieldOf(data, 'cells')) && typeof fieldOf(data, 'raw') === 'function';
  if (!isOwnTable) return [data];
  const own = data as OwnTable;
  const table = new DataTable(own.raw());
  return own.docString === undefined ? [table] : [table, own.docString];
}
