import { codedError, messageOf } from '../errors';
import { types } from '../platform';
import { show } from '../show';
import { captureSite } from '../site';
import { registry } from './store';

const BUILT_IN = new Set([
  '',
  ...'int float word string double bigdecimal byte short long biginteger'.split(' '),
]);

export interface ParameterTypeOptions {
  /** What stands between the braces. */
  name: string;
  regexp: RegExp | string | readonly (RegExp | string)[];
  /** Gets the groups of `regexp`, or the whole match if it has none. May be async. Default: the text itself. */
  transformer?: (...groups: string[]) => unknown;
}

/**
 * Adds a `{type}` for patterns, before or after the steps that use it.
 *
 * @example
 * defineParameterType({ name: 'date', regexp: /\d{4}-\d\d-\d\d/, transformer: (text) => new Date(text) });
 */
export function defineParameterType(options: ParameterTypeOptions): void {
  const { name, regexp, transformer } = Object(options) as ParameterTypeOptions;
  const refuse = (problem: string): never => {
    throw codedError('INVALID_DEFINITION', `The parameter type ${show(name)} ${problem}.`, TypeError);
  };
  if (typeof name !== 'string' || /[{}()[\]\\/$.|?*+]/.test(name)) {
    refuse('needs a name with none of {}()[]\\/$.|?*+');
  }
  if (BUILT_IN.has(name)) refuse('is built in. Choose another name');
  if (transformer !== undefined && typeof transformer !== 'function') {
    refuse('has a transformer that is no function');
  }

  const regexps = [regexp].flat().map((each) => sourceOf(each, refuse));
  if (regexps.length === 0) refuse('needs a regexp');
  registry.parameterTypes.set(name.normalize(), {
    regexps,
    transformer,
    site: captureSite(defineParameterType),
  });
  registry.version++;
}

/** A type's source becomes part of a larger expression with no flags, so a flag that matters would be lost. */
function sourceOf(regexp: unknown, refuse: (problem: string) => never): string {
  if (types.isRegExp(regexp)) {
    const needsUnicode = /[uv]/.test(regexp.flags) && /\\[pPu]\{|[\ud800-\udbff]/.test(regexp.source);
    if (needsUnicode || /[ims]/.test(regexp.flags)) {
      refuse(`cannot use the flags of ${regexp}. Write it without them`);
    }
    return regexp.source.normalize();
  }
  if (typeof regexp !== 'string') refuse(`needs a regexp, but got ${show(regexp)}`);
  try {
    return new RegExp(regexp.normalize()).source;
  } catch (error) {
    return refuse(`has a bad regexp: ${messageOf(error)}`);
  }
}

/** A name with a known `{type}` in it is a pattern; any other name is literal. */
export function isPattern(name: string): boolean {
  if (!name.includes('{')) return false;
  for (const [, type] of name.matchAll(/\\.|\{([^{}]*)\}/g)) {
    if (type !== undefined && (BUILT_IN.has(type) || registry.parameterTypes.has(type))) return true;
  }
  return false;
}
