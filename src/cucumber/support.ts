// What step files set up beside their steps. It lies in the registry, so `clearSteps` and --watch forget it with them.
import { registry, type Addition, type StepFunction } from '../../steps/registry/store';
import type { Site } from '../../steps/site';
import type { IWorldOptions, ParallelAssignmentValidator } from './api/types';

export type HookName = 'Before' | 'After' | 'BeforeStep' | 'AfterStep' | 'BeforeAll' | 'AfterAll';

/** The function of a step or hook, with its options. */
export interface Code {
  readonly fn: StepFunction;
  /** The user's own function, where `fn` has been wrapped already. */
  unwrapped?: StepFunction | undefined;
  site: Site;
  readonly timeout: number | undefined;
  wrapperOptions: unknown;
}

export interface Hook extends Code {
  kind: HookName;
  name: string | undefined;
  /** What Messages call it, for one that cucumber-js has loaded. */
  id?: string;
  /** For a `BeforeAll` or `AfterAll`: whether it runs in the main process, and not in the workers. */
  isOnCoordinator: boolean;
  /** Undefined for one that applies everywhere. */
  applies: ((tags: string[]) => boolean) | undefined;
}

export interface Support extends Record<HookName, Hook[]> {
  World: (new (options: IWorldOptions) => object) | undefined;
  defaultTimeout: number;
  wrapper: ((fn: StepFunction, options: unknown) => StepFunction) | undefined;
  canAssign?: ParallelAssignmentValidator;
}

interface Change extends Addition {
  changeSupport(support: Support): void;
}

export function addSupport(site: Site, changeSupport: Change['changeSupport']): void {
  const change: Change = { site, changeSupport };
  registry.additions = [...(registry.additions ?? []), change];
}

let known: { additions: unknown; support: Support } | undefined;

/** The hooks of each kind are in the order in which they run. */
export function support(): Support {
  const { additions } = registry;
  if (known && known.additions === additions) return known.support;
  const hooks = { Before: [], After: [], BeforeStep: [], AfterStep: [], BeforeAll: [], AfterAll: [] };
  const made: Support = { ...hooks, World: undefined, defaultTimeout: 5000, wrapper: undefined };
  for (const addition of additions ?? []) (addition as Partial<Change>).changeSupport?.(made);
  known = { additions, support: made };
  return made;
}

/** The hooks of a kind that apply to a scenario with these tags, in the order in which they run. */
export function hooksFor(kind: HookName, tags: string[]): Hook[] {
  return support()[kind].filter(({ applies }) => !applies || applies(tags));
}

/** In milliseconds. */
export function timeLimitOf(code: Pick<Code, 'timeout'> | undefined): number {
  const limit = code?.timeout ?? support().defaultTimeout;
  return limit >= 0 ? Number(limit) : Infinity;
}
