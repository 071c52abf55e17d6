// The entry `fredastaire/steps`. The module is `addSteps` itself, with the other names as its members.
import parameterTypes = require('./registry/parameter-types');
import registry = require('./registry/steps');
import cleanups = require('./running/cleanup');
import data = require('./running/data');
import once = require('./running/once');
import nested = require('./running/step');
import validation = require('./running/validated');
import state = require('./running/world');
import { captureSite } from './site';
import type { Definitions, LooseDefinition, Matcher, StepDefinition } from './types/definitions';

/**
 * Adds steps to the process's one registry. A later definition of a name replaces the earlier one.
 *
 * @returns its argument, whose type can be declared as `Steps`
 * @example
 * addSteps({ 'I have {int} cukes': (count) => { world.cukes = count; } });
 */
function addSteps<T extends object>(steps: T & Definitions<T>): T;
/** Adds one step by its name. */
function addSteps<Name extends string, Fn extends StepDefinition<Name>>(name: Name, fn: Fn): Record<Name, Fn>;
/**
 * Adds one step by a `RegExp`, or by a function from a text to its captures.
 *
 * @example
 * addSteps(/^I wait (\d+) ms$/, (ms: string) => setTimeout(Number(ms)));
 */
function addSteps<Fn extends LooseDefinition>(matcher: Matcher, fn: Fn): Fn;
function addSteps(first: unknown, fn?: unknown): unknown {
  return registry.register(captureSite(addSteps), first, fn);
}

const itself = addSteps;

namespace addSteps {
  export const addSteps = itself;
  export import getSteps = registry.getSteps;
  export import clearSteps = registry.clearSteps;
  export import defineParameterType = parameterTypes.defineParameterType;
  export import world = state.world;
  export import lazy = data.lazy;
  export import cleanup = cleanups.cleanup;
  export import step = nested.step;
  export import across = data.across;
  export import oncePerRun = once.oncePerRun;
  export import validated = validation.validated;
}

// Never run. Node finds the names that `import` can take from a CommonJS module by reading its text.
// eslint-disable-next-line no-constant-condition
if (false) {
  module.exports = {
    addSteps: null,
    getSteps: null,
    clearSteps: null,
    defineParameterType: null,
    world: null,
    lazy: null,
    cleanup: null,
    step: null,
    across: null,
    oncePerRun: null,
    validated: null,
  };
}

export = addSteps;
