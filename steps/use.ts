import { codedError } from './errors';
import type { Definition } from './registry/store';
import { show } from './show';
import { showSite, type Location, type Site } from './site';

/** One place where a step is asked for. */
export interface StepUse {
  /** What is shown before the text, with its space: `'Given '`. Empty for `step()`. */
  keyword: string;
  text: string;
  data: unknown;
  site: Site;
  /** Whether the step is a check: a `thus`, a `Then`, or an `And` after one. */
  asserts: boolean;
  /** In a feature, its data is a table or a doc string. */
  isOfFeature?: boolean;
  /** It stands for the making of a fixture. Its text is the fixture's name, and its site is that of the definition. */
  isFixture?: boolean;
  /** For a fixture of the whole run: another worker has asked first, and the report shows it there. */
  isShownElsewhere?: boolean;
  /** For a fixture of the whole run: those that it has made in turn, in the main process. */
  inner?: { name: string; place: Location | undefined; duration: number }[] | undefined;
}

/**
 * The tags of the suite or test in which a step runs. It is a function, since only a definition with tags needs them.
 */
export type TagsOf = () => readonly string[];

export interface Match {
  definition: Definition;
  /** A function, since transformers run with each run of the step, and may read its world. */
  captures: ((state: object) => unknown[] | Promise<unknown[]>) | undefined;
}

export function lineOf(use: StepUse): string {
  return use.keyword + use.text;
}

/** The subject of an error message. There is no step if a wrapper such as `eventually(fn)` is a test's own function. */
export function nameOfUse(use: StepUse | undefined): string {
  if (use?.isFixture) return `The fixture ${use.text}`;
  return use ? `The step "${use.text}"` : 'The function';
}

export function checkText(caller: string, text: unknown, site: Site): asserts text is string {
  if (typeof text === 'string' && text.trim()) return;
  throw codedError(
    'INVALID_STEP_TEXT',
    `${caller}() at ${showSite(site)} needs the text of a step, a string that is not empty, but got ${show(text)}.`,
    TypeError,
  );
}
