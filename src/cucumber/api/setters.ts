// What support code sets for the whole run, and its helper for timeouts.
import { messageOf } from '../../../steps/errors';
import { cucumberExpressions } from '../../../steps/libraries';
import { ExpressionCompiler } from '../../../steps/matching/expression';
import { NativePromise } from '../../../steps/platform';
import { registry } from '../../../steps/registry/store';
import { settledWithin } from '../../../steps/running/waiting';
import { show } from '../../../steps/show';
import { captureSite, showSite } from '../../../steps/site';
import { useCucumberRules } from '../rules';
import { addSupport, type Support } from '../support';
import { refuse } from './arguments';
import type { DefinitionWrapper, IParameterTypeDefinition, WorldConstructor } from './types';

/**
 * Sets the class of `this`, of which each attempt at a scenario gets a new instance.
 *
 * @example
 * setWorldConstructor(class extends World { basket = []; });
 */
export function setWorldConstructor(constructor: WorldConstructor): void {
  const site = captureSite(setWorldConstructor);
  if (typeof constructor !== 'function') {
    refuse('setWorldConstructor', site, `needs a class, but got ${show(constructor)}`);
  }
  useCucumberRules();
  addSupport(site, (support) => (support.World = constructor as Support['World']));
}

/**
 * Sets the timeout of each step and hook that has none of its own: 5000 at first, and -1 for none.
 *
 * @example
 * setDefaultTimeout(60_000);
 */
export function setDefaultTimeout(milliseconds: number): void {
  addSupport(captureSite(setDefaultTimeout), (support) => (support.defaultTimeout = milliseconds));
}

/**
 * Has the function of each step and hook replaced by what `wrapper` makes of it and of its `wrapperOptions`.
 *
 * @example
 * setDefinitionFunctionWrapper((fn) => function (...args) { return traced(() => fn.apply(this, args)); });
 */
export function setDefinitionFunctionWrapper(wrapper: DefinitionWrapper): void {
  const site = captureSite(setDefinitionFunctionWrapper);
  addSupport(site, (support) => (support.wrapper = wrapper as Support['wrapper']));
}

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

/**
 * Settles as a promise does, or rejects once the time is up.
 *
 * @example
 * await wrapPromiseWithTimeout(queue.drained(), 2000, 'The queue did not drain');
 */
export async function wrapPromiseWithTimeout<T>(
  promise: Promise<T>,
  milliseconds: number,
  message = '',
): Promise<T> {
  const outcome = await settledWithin(NativePromise.resolve(promise), milliseconds);
  if (!outcome) throw new Error(message || `The promise did not settle within ${milliseconds}ms.`);
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value as T;
}
