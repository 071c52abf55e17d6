import { messageOf } from '../../../steps/errors';
import { tagExpressions } from '../../../steps/libraries';
import { show } from '../../../steps/show';
import { captureSite, type Site } from '../../../steps/site';
import { useCucumberRules } from '../rules';
import { addSupport, type Hook, type HookName } from '../support';
import { readCode, refuse } from './arguments';
import { HookTarget } from './parallel';
import type { IDefineTestCaseHook, IDefineTestRunHook, IDefineTestStepHook } from './types';

function definer(kind: HookName): (first: unknown, second?: unknown) => void {
  const takesTags = !kind.endsWith('All');
  return function define(first, second) {
    const site = captureSite(define);
    const given = takesTags && typeof first === 'string' ? { tags: first } : first;
    const { code, options } = readCode(kind, site, given, second);
    const applies = takesTags ? readTags(kind, site, options.tags) : undefined;
    const isOnCoordinator = !takesTags && readTarget(kind, site, options.on) === HookTarget.COORDINATOR;
    const hook: Hook = { ...code, kind, name: options.name, applies, isOnCoordinator };
    useCucumberRules();
    addSupport(site, (support) => {
      if (kind.startsWith('After')) support[kind].unshift(hook);
      else support[kind].push(hook);
    });
  };
}

function readTarget(caller: string, site: Site, on: unknown): HookTarget {
  if (on === undefined || on === null) return HookTarget.WORKER;
  if (on === HookTarget.WORKER || on === HookTarget.COORDINATOR) return on;
  return refuse(
    caller,
    site,
    `needs HookTarget.WORKER or HookTarget.COORDINATOR for on, but got ${show(on)}`,
  );
}

function readTags(caller: string, site: Site, tags: unknown): Hook['applies'] {
  if (tags === undefined || tags === null || tags === '') return undefined;
  if (typeof tags !== 'string') refuse(caller, site, `needs its tags as a string, but got ${show(tags)}`);
  try {
    const expression = tagExpressions().parse(tags);
    return (names) => expression.evaluate(names);
  } catch (error) {
    return refuse(caller, site, `cannot use its tags: ${messageOf(error).replace(/\.$/, '')}`);
  }
}

/**
 * Runs a function before the steps of each scenario whose tags match. A failure fails that scenario alone.
 *
 * @example
 * Before('@db', async function () { this.db = await connect(); });
 */
export const Before: IDefineTestCaseHook = definer('Before');

/**
 * Runs a function after the steps of each scenario whose tags match, however they ended. The last defined runs first.
 *
 * @example
 * After('@db', function () { return this.db.close(); });
 */
export const After: IDefineTestCaseHook = definer('After');

/** Runs a function before each step that runs. */
export const BeforeStep: IDefineTestStepHook = definer('BeforeStep');

/** Runs a function after each step that runs. The last defined runs first. */
export const AfterStep: IDefineTestStepHook = definer('AfterStep');

/** Runs a function once in each process, before its first test. */
export const BeforeAll: IDefineTestRunHook = definer('BeforeAll');

/** Runs a function once in each process, after its last test. The last defined runs first. */
export const AfterAll: IDefineTestRunHook = definer('AfterAll');
