import type { Match } from '../../../steps/use';
import type { CodeText } from '../code/texts';
import { matchesOf } from '../judge';
import type { Range } from './types';

/** One way in which a written step runs. A step of an outline has one for each row. */
export interface Reading {
  /** It has gaps, if only a run can tell the whole text. */
  text: string;
  /** Undefined if they are not known. */
  tags: readonly string[] | undefined;
  /** The row of examples, with its values by the names of their columns. */
  row?: { line: number; values: Map<string, string> } | undefined;
  /** Its table or doc string, or the data that a spec gave it as it loaded. */
  data?: unknown;
  /** Whether it is a check. */
  asserts?: boolean;
  matches?: Match[];
}

/** A step as it stands in a file. */
export interface WrittenStep {
  file: string;
  /** Of its text, without keyword or quotes. */
  range: Range;
  /** With its placeholders, if it is in an outline. A template has its `${…}`. */
  text: string;
  /** `computed` is a text that code made in some other way while it loaded. Its range is the line of the call. */
  form: 'feature' | 'literal' | 'template' | 'computed';
  /** Of a literal or a template. */
  code?: CodeText;
  keyword: string;
  readings: Reading[];
  /** It may never run, or be a call of someone else's function. It counts as a use, but is never reported as undefined. */
  doubtful: boolean;
  /** It calls a method, as in `machine.step('…')`, or a name that its file declares. Loading has not shown it to be ours. */
  isUnknownCall?: boolean;
}

/** The registry does not change once a project is loaded, so each reading is looked up once. */
export function matchesOnce(reading: Reading): Match[] {
  return (reading.matches ??= matchesOf(reading));
}

/** No match if a matcher throws. The step's own diagnostic reports that error. */
export function matchesOrNone(reading: Reading): Match[] {
  try {
    return matchesOnce(reading);
  } catch {
    return [];
  }
}

/** A text of an outline with the values of a row. */
export function fillIn(template: string, { row }: Reading): string {
  return template.replace(
    /<([^<>]*)>/g,
    (placeholder, name: string) => row?.values.get(name.normalize()) ?? placeholder,
  );
}
