// What keeps a run under cucumber-js's rules from starting.
import { codedError } from '../../steps/errors';
import { patternProblem } from '../../steps/matching/patterns';
import { listeners, printError } from '../../steps/platform';
import { allDefinitions } from '../../steps/registry/store';
import { shared } from '../../steps/shared';
import { showPath, showSite } from '../../steps/site';
import { runtime } from './runtime';

/** cucumber-js runs nothing if an expression is not well formed. One with an unknown `{type}` only matches nothing. */
export function faultyExpression(): Error | undefined {
  for (const definition of allDefinitions()) {
    const { foreign, matcher, site } = definition;
    // Most have no syntax but their parameters, and need not be compiled for this.
    if (!foreign || typeof matcher !== 'string' || !/[(){}/\\]/.test(matcher.replace(/\{\w*\}/g, ''))) {
      continue;
    }
    const problem = patternProblem(definition);
    if (!problem || problem.includes('Undefined parameter type')) continue;
    return codedError('INVALID_DEFINITION', `The step at ${showSite(site)} is not well formed. ${problem}`);
  }
  return undefined;
}

// What a file defines through cucumber-js itself never reaches us, and its scenarios might pass without those hooks.

/** Its ES module only wraps this file. */
const ENTRY = /[\\/]node_modules[\\/](@cucumber[\\/])?cucumber[\\/]lib[\\/]index\.js$/;

const state = shared('stray import', () => ({ isTold: false, listener: onExit }));

/** The error for a process in which cucumber-js has been loaded. The caller must report it. */
export function strayImport(): Error | undefined {
  const file = Object.keys(require.cache).find((each) => ENTRY.test(each));
  if (!file || runtime().isBorrowed) return undefined;
  state.isTold = true;
  const entry = require.cache[file];
  const importers = Object.values(require.cache).flatMap((module) =>
    entry && module?.children?.includes(entry) ? showPath(module.filename) : [],
  );
  const by = importers.length > 0 ? `, by ${importers.join(' and ')}` : '';
  return codedError(
    'MIXED_IMPORTS',
    `@cucumber/cucumber has been loaded too${by}. Steps and hooks that are defined through it would be lost. ` +
      "Change each import of '@cucumber/cucumber' to 'fredastaire/cucumber'. " +
      'Or leave all of them as they were, and run: fredastaire cucumber',
  );
}

/** cucumber-js may throw as such a file loads, with words about its installation. Then no run gets to say more. */
export function tellOfStrayImportAtExit(): void {
  listeners.remove('exit', state.listener);
  listeners.add('exit', state.listener);
}

function onExit(): void {
  const error = !state.isTold && strayImport();
  if (!error) return;
  printError(`\nError: ${error.message}`);
  process.exitCode ||= 1;
}
