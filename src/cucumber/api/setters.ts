import { show } from '../../../steps/show';
import { captureSite } from '../../../steps/site';
import { useCucumberRules } from '../rules';
import { addSupport, type Support } from '../support';
import { refuse } from './arguments';
import type { DefinitionWrapper, WorldConstructor } from './types';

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
