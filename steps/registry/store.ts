import { shared } from '../shared';
import type { Site } from '../site';

export type StepFunction = (this: unknown, ...args: unknown[]) => unknown;
export type MatcherFunction = (text: string) => readonly unknown[] | undefined | null | false;

export interface Definition {
  /** The name as it was registered; for a matcher, a description of it. */
  name: string;
  /** A name in NFC, a `RegExp` or a function. */
  matcher: string | RegExp | MatcherFunction;
  fn: StepFunction;
  /** The `addSteps` call. */
  site: Site;
  replaces: Definition | undefined;
}

export interface ParameterType {
  regexps: string[];
  transformer: ((...groups: string[]) => unknown) | undefined;
  site: Site;
}

interface Registry {
  /** By name in NFC. */
  named: Map<string, Definition>;
  /** By a `RegExp`'s text, or by the matcher function. */
  matched: Map<unknown, Definition>;
  parameterTypes: Map<string, ParameterType>;
  /** Counts the changes, so that what was derived from the registry can tell that it is stale. */
  version: number;
}

export const registry = shared<Registry>('registry', () => ({
  named: new Map(),
  matched: new Map(),
  parameterTypes: new Map(),
  version: 0,
}));

export function allDefinitions(): Definition[] {
  return [...registry.named.values(), ...registry.matched.values()];
}

export function store(name: string, matcher: Definition['matcher'], fn: StepFunction, site: Site): void {
  const table: Map<unknown, Definition> = typeof matcher === 'string' ? registry.named : registry.matched;
  const key = typeof matcher === 'object' ? name : matcher;
  table.set(key, { name, matcher, fn, site, replaces: table.get(key) });
  registry.version++;
}

/** Removes the steps and types that were defined at such sites. A step that one of them replaced is back. */
export function forget(isStale: (site: Site) => boolean): void {
  for (const table of [registry.named, registry.matched] as Map<unknown, Definition>[]) {
    for (const [key, latest] of table) {
      let kept: Definition | undefined = latest;
      while (kept && isStale(kept.site)) kept = kept.replaces;
      if (kept) table.set(key, kept);
      else table.delete(key);
    }
  }
  for (const [name, type] of registry.parameterTypes) {
    if (isStale(type.site)) registry.parameterTypes.delete(name);
  }
  registry.version++;
}
