import { captureSite, showSite } from '../site';
import type { StepContext } from '../types/definitions';
import type { TagsOf } from '../use';
import { checkDefinition, readScope } from './steps';
import { registry, type ScenarioHook } from './store';

/**
 * Runs a function first in each scenario, and before each test of an isolated suite, on its fresh world.
 *
 * @example
 * beforeScenario(() => { world.cart = []; });
 */
export function beforeScenario(fn: (this: StepContext) => unknown): void;
/**
 * Runs a function first in each scenario, and before each test of an isolated suite, whose tags match. If the
 * expression needs a tag, the function also runs once for the outermost plain suite or test that matches.
 *
 * @example
 * beforeScenario('@db and not @readonly', () => step('an empty database'));
 */
export function beforeScenario(tags: string, fn: (this: StepContext) => unknown): void;
export function beforeScenario(first: unknown, second?: unknown): void {
  const site = captureSite(beforeScenario);
  const hasTags = typeof first === 'string' || second !== undefined;
  const scope = hasTags ? readScope('beforeScenario', first, site) : undefined;
  const fn = hasTags ? second : first;
  checkDefinition(`The hook of beforeScenario() at ${showSite(site)}`, fn);
  registry.scenarioHooks = [...registry.scenarioHooks, { fn, scope, site }];
}

/** The hooks whose tags match, in the order of registration. */
export function scenarioHooksFor(tagsOf: TagsOf): readonly ScenarioHook[] {
  const hooks = registry.scenarioHooks;
  if (hooks.length === 0) return hooks;
  let tags: readonly string[] | undefined;
  return hooks.filter(({ scope }) => !scope || scope.holds((tags ??= tagsOf())));
}
