import { codedError } from './errors';
import type { Definition } from './registry/store';
import { show } from './show';
import { showSite, type Site } from './site';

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
