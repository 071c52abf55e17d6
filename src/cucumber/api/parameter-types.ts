import { messageOf } from '../../../steps/errors';
import { cucumberExpressions } from '../../../steps/libraries';
import { ExpressionCompiler } from '../../../steps/matching/expression';
import { registry } from '../../../steps/registry/store';
import { captureSite, showSite } from '../../../steps/site';
import { refuse } from './arguments';
import type { IParameterTypeDefinition } from './types';

/**
 * Adds a `{type}` for expressions. A group of a `RegExp` that is written as the type's regexp goes through it too.
 *
 * @example
 * defineParameterType({ name: 'colour', regexp: /red|blue/, transformer: (name) => colours[name] });
 */
export function defineParameterType(options: IParameterTypeDefinition<unknown>): void {
  const site = captureSite(defineParameterType);
  const { parameterTypes } = registry;
  // One with no name serves only the groups of a RegExp.
  const { name = `unnamed-${registry.version}`, regexp, transformer, preferForRegexpMatch } = options;
  const taken = parameterTypes.get(name);
  if (taken) refuse('defineParameterType', site, `defines {${name}} again, after ${showSite(taken.site)}`);
  try {
    const { regexpStrings } = new (cucumberExpressions().ParameterType)(name, regexp, null);
    const isPreferred = preferForRegexpMatch === true;
    parameterTypes.set(name, { regexps: [...regexpStrings], transformer, isPreferred, site });
    // Making a compiler has the library throw now if this type clashes with another.
    new ExpressionCompiler();
  } catch (error) {
    parameterTypes.delete(name);
    refuse('defineParameterType', site, `cannot define {${name}}: ${messageOf(error)}`);
  }
  registry.version++;
}
