// The entry `fredastaire/steps`. The module is `addSteps` itself, with the other names as its members.
import * as fixtures from './fixtures/fixture';
import * as parameterTypes from './registry/parameter-types';
import * as scenarioHooks from './registry/scenario-hooks';
import * as registry from './registry/steps';
import * as wrappers from './running/around-step';
import * as cleanups from './running/cleanup';
import * as attachments from './running/attach';
import * as running from './running/current';
import * as waiting from './running/eventually';
import * as data from './running/data';
import * as once from './running/once';
import * as nested from './running/step';
import * as validation from './running/validated';
import * as state from './running/world';
import { captureSite } from './site';
import type { Definitions, LooseDefinition, Matcher, StepDefinition, StepOptions } from './types/definitions';

/**
 * Adds steps to the process's one registry. A later definition of a name replaces the earlier one.
 *
 * @returns its argument, whose type can be declared as `Steps`
 * @example
 * addSteps({ 'I have {int} cukes': (count) => { world.cukes = count; } });
 */
function addSteps<T extends object>(steps: T & Definitions<T>): T;
/**
 * Adds steps that exist only where a tag expression holds, or that are meant to replace others.
 *
 * @example
 * addSteps({ 'it is shut': () => world.valve.shut }, { tags: '@valve' });
 */
function addSteps<T extends object>(steps: T & Definitions<T>, options: StepOptions | undefined): T;
/** Adds one step by its name. */
function addSteps<Name extends string, Fn extends StepDefinition<Name>>(
  name: Name,
  fn: Fn,
  options?: StepOptions,
): Record<Name, Fn>;
/**
 * Adds one step by a `RegExp`, or by a function from a text to its captures.
 *
 * @example
 * addSteps(/^I wait (\d+) ms$/, (ms: string) => setTimeout(Number(ms)));
 */
function addSteps<Fn extends LooseDefinition>(matcher: Matcher, fn: Fn, options?: StepOptions): Fn;
function addSteps(first: unknown, second?: unknown, third?: unknown): unknown {
  return registry.register(captureSite(addSteps), first, second, third);
}

const itself = addSteps;

namespace addSteps {
  export const addSteps = itself;
  export import getSteps = registry.getSteps;
  export import clearSteps = registry.clearSteps;
  export import defineParameterType = parameterTypes.defineParameterType;
  export import beforeScenario = scenarioHooks.beforeScenario;
  export import world = state.world;
  export import lazy = data.lazy;
  export import cleanup = cleanups.cleanup;
  export import step = nested.step;
  export import across = data.across;
  export import oncePerRun = once.oncePerRun;
  export import validated = validation.validated;
  export import current = running.current;
  export import onFailure = cleanups.onFailure;
  export import attach = attachments.attach;
  export import eventually = waiting.eventually;
  export import fixture = fixtures.fixture;
  export import aroundStep = wrappers.aroundStep;
}

declare namespace addSteps {
  export import StepInfo = wrappers.StepInfo;
}

export = addSteps;
