import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { show } from '../../../steps/show';
import { captureSite } from '../../../steps/site';
import { addSupport } from '../support';
import { refuse } from './arguments';
import type { ParallelAssignmentValidator } from './types';

/**
 * Sets the function that is asked whether a scenario may start beside those that other workers are running.
 *
 * @example
 * setParallelCanAssign((pickle, running) => running.every((other) => other.uri !== pickle.uri));
 */
export function setParallelCanAssign(canAssign: ParallelAssignmentValidator): void {
  const site = captureSite(setParallelCanAssign);
  if (typeof canAssign !== 'function') {
    refuse('setParallelCanAssign', site, `needs a function, but got ${show(canAssign)}`);
  }
  addSupport(site, (support) => (support.canAssign = canAssign));
}

function atMostOnePicklePerTag(tags: string[]): ParallelAssignmentValidator {
  const listed = (pickle: Messages.Pickle): string[] =>
    pickle.tags.map(({ name }) => name).filter((name) => tags.includes(name));
  return (pickle, running) => {
    const taken = new Set(running.flatMap(listed));
    return !listed(pickle).some((name) => taken.has(name));
  };
}

/**
 * Ready-made functions for `setParallelCanAssign`.
 *
 * @example
 * setParallelCanAssign(parallelCanAssignHelpers.atMostOnePicklePerTag(['@db']));
 */
export const parallelCanAssignHelpers = { atMostOnePicklePerTag };

/**
 * Where a `BeforeAll` or `AfterAll` runs when there are workers: in each of them, or once in the main process.
 *
 * @example
 * BeforeAll({ on: HookTarget.COORDINATOR }, () => database.create());
 */
export const HookTarget = { WORKER: 'WORKER', COORDINATOR: 'COORDINATOR' } as const;

export type HookTarget = keyof typeof HookTarget;
