import { codedError, messageOf } from '../errors';
import { parseTagExpression } from '../matching/tags';
import { show } from '../show';
import { showSite, type Site } from '../site';
import type { TagScope } from './store';

/** The options of an `addSteps` call, checked. */
export interface Options {
  scope: TagScope | undefined;
  replace: boolean;
}

const DEFAULTS: Options = { scope: undefined, replace: false };

export function readOptions(options: unknown, site: Site): Options {
  if (options === undefined) return DEFAULTS;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    refuse('addSteps', site, `takes options such as { tags: '@api' }, but got ${show(options)}.`);
  }
  const { tags, replace = false, ...others } = options as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    refuse('addSteps', site, `has no option "${unknown}". Its options are tags and replace.`);
  }
  if (typeof replace !== 'boolean') {
    refuse('addSteps', site, `needs true or false for replace, but got ${show(replace)}.`);
  }
  return { scope: tags === undefined ? undefined : readScope('addSteps', tags, site), replace };
}

export function readScope(caller: string, tags: unknown, site: Site): TagScope {
  const example = "Write them like '@api and not @slow'.";
  if (typeof tags !== 'string') {
    refuse(caller, site, `needs its tags as a string, but got ${show(tags)}. ${example}`);
  }
  try {
    return { tags: tags.normalize().trim().replace(/\s+/g, ' '), holds: parseTagExpression(tags) };
  } catch (error) {
    refuse(caller, site, `cannot use the tags ${show(tags)}: ${messageOf(error)} ${example}`);
  }
}

function refuse(caller: string, site: Site, problem: string): never {
  throw codedError('INVALID_DEFINITION', `${caller}() at ${showSite(site)} ${problem}`, TypeError);
}
