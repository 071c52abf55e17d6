import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { codedError, fieldOf } from '../../../steps/errors';
import type { Convention } from '../../../steps/registry/store';
import type { Frame } from '../../../steps/running/frame';
import type { DataTable as OwnTable } from '../../gherkin/table';
import { partOfCall } from '../../run/parts';
import { runtime } from '../runtime';
import { timeLimitOf, type Code } from '../support';
import { callForVerdict, keepsTrying } from './call-code';
import { ScenarioPart } from './outcome';
import { furnish } from './worlds';

/** How a definition of `Given`, `When` or `Then` is called, from a scenario or from code. */
export class StepCode implements Convention {
  constructor(readonly code: Code) {}

  call(frame: Frame, captures: unknown[], data: unknown): unknown {
    const args = [...captures, ...argumentsOf(frame, data)];
    const { length } = this.code.fn;
    if (length !== args.length && length !== args.length + 1 && !keepsTrying(this.code)) {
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

/** A step with both a table and a doc string gets them in the order in which they are written. */
function writtenArguments({ dataTable, docString }: Messages.PickleStepArgument): unknown[] {
  const table = dataTable ? [runtime().newTable(dataTable)] : [];
  const text = docString ? [docString.content] : [];
  const isTextFirst = (docString?.argumentIndex ?? Infinity) < (dataTable?.argumentIndex ?? Infinity);
  return isTextFirst ? [...text, ...table] : [...table, ...text];
}

function argumentsOf({ use, root }: Frame, data: unknown): unknown[] {
  if (use?.data === undefined) return [];
  const part = partOfCall(root);
  const written = part instanceof ScenarioPart && part.use === use && part.pickleStep?.argument;
  if (written) return writtenArguments(written);
  // Not `instanceof`: under --watch, a definition in an ES module outlives the class.
  const isOwnTable = Array.isArray(fieldOf(data, 'cells')) && typeof fieldOf(data, 'raw') === 'function';
  if (!isOwnTable) return [data];
  const own = data as OwnTable;
  const table = runtime().newTable(own.raw());
  return own.docString === undefined ? [table] : [table, own.docString];
}
