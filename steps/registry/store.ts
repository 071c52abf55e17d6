import { shared } from '../shared';
import type { Site } from '../site';

export type StepFunction = (this: unknown, ...args: unknown[]) => unknown;
export type MatcherFunction = (text: string) => readonly unknown[] | undefined | null | false;

/** Where a definition or a hook applies. */
export interface TagScope {
  /** The tag expression, with single spaces. */
  tags: string;
  holds: (tags: readonly string[]) => boolean;
}

export interface Definition {
  /** The name as it was registered; for a matcher, a description of it. */
  name: string;
  /** A name in NFC, a `RegExp` or a function. */
  matcher: string | RegExp | MatcherFunction;
  fn: StepFunction;
  /** The `addSteps` call. */
  site: Site;
  replaces: Definition | undefined;
  scope?: TagScope | undefined;
  /** Whether it was added with `replace: true`. */
  meansToReplace?: boolean;
  /** Set by an adapter, for a definition that is written for another tool. */
  foreign?: Convention;
}

/**
 * How to call a foreign definition, which is one written for another tool, such as cucumber-js. It is also matched by
 * that tool's rules: its name is always an expression, a RegExp's groups go through the parameter types, the text is
 * not normalized, and a literal name does not win over it.
 */
export interface Convention {
  /** @param frame the step's own. `data` is undefined if it has none. */
  call(frame: object, captures: unknown[], data: unknown): unknown;
  /** Decides in place of our own expressions whether a text fits. If it does, the result gives the captures. */
  match?(text: string): ((state: object) => unknown[] | Promise<unknown[]>) | undefined;
}

/** Something else that a step file has set up through an adapter, and that is forgotten with its steps. */
export interface Addition {
  site: Site;
}

/** What `beforeScenario` registers. */
export interface ScenarioHook {
  fn: StepFunction;
  scope: TagScope | undefined;
  site: Site;
}

/** What `aroundStep` registers. */
export interface StepWrapper {
  fn: StepFunction;
  site: Site;
}

export interface ParameterType {
  regexps: string[];
  transformer: ((...groups: string[]) => unknown) | undefined;
  /** Whether a group in a foreign `RegExp` uses this type, where several types have the group's regexp. */
  isPreferred?: boolean;
  site: Site;
}

/** The definitions of one scope, or of none. */
interface Tables {
  /** By name in NFC. */
  named: Map<string, Definition>;
  /** By a `RegExp`'s text, or by the matcher function. A foreign definition is its own key. */
  matched: Map<unknown, Definition>;
}

/** Its own tables hold the definitions that have no tags. */
interface Registry extends Tables {
  /** The definitions that have tags, by their tag expression. */
  scoped: Map<string, Tables>;
  scenarioHooks: readonly ScenarioHook[];
  stepWrappers: readonly StepWrapper[];
  hasForeign: boolean;
  additions: readonly Addition[];
  parameterTypes: Map<string, ParameterType>;
  /** Counts the changes, so that what was derived from the registry can tell that it is stale. */
  version: number;
}

export const registry = shared<Registry>('registry', () => ({
  named: new Map(),
  matched: new Map(),
  scoped: new Map(),
  scenarioHooks: [],
  stepWrappers: [],
  hasForeign: false,
  additions: [],
  parameterTypes: new Map(),
  version: 0,
}));

export function allDefinitions(): Definition[] {
  return allTables().flatMap((table) => [...table.values()]);
}

/** Adds a definition, and gives it back with `replaces` set to the one that it replaces in its scope. */
export function store(definition: Definition): Definition {
  const { name, matcher, scope } = definition;
  const { named, matched } = scope ? tablesOf(scope) : registry;
  const table: Map<unknown, Definition> = typeof matcher === 'string' ? named : matched;
  const key = typeof matcher === 'object' ? name : matcher;
  definition.replaces = table.get(key);
  table.set(key, definition);
  registry.version++;
  return definition;
}

/** Adds a foreign definition, which replaces none. */
export function storeForeign(added: Omit<Definition, 'replaces'>): void {
  const definition = Object.assign(added, { replaces: undefined });
  registry.matched.set(definition, definition);
  registry.hasForeign = true;
  registry.version++;
}

/** Removes the steps, hooks and types whose site is stale. A step that a removed one had replaced comes back. */
export function forget(isStale: (site: Site) => boolean): void {
  for (const table of allTables()) {
    for (const [key, latest] of table) {
      let kept: Definition | undefined = latest;
      while (kept && isStale(kept.site)) kept = kept.replaces;
      if (kept) table.set(key, kept);
      else table.delete(key);
    }
  }
  for (const [tags, { named, matched }] of registry.scoped) {
    if (named.size + matched.size === 0) registry.scoped.delete(tags);
  }
  registry.scenarioHooks = registry.scenarioHooks.filter(({ site }) => !isStale(site));
  registry.stepWrappers = registry.stepWrappers.filter(({ site }) => !isStale(site));
  registry.additions = registry.additions.filter(({ site }) => !isStale(site));
  for (const [name, type] of registry.parameterTypes) {
    if (isStale(type.site)) registry.parameterTypes.delete(name);
  }
  registry.version++;
}

function allTables(): Map<unknown, Definition>[] {
  return [registry, ...registry.scoped.values()].flatMap(({ named, matched }) => [named, matched]);
}

function tablesOf({ tags }: TagScope): Tables {
  const tables = registry.scoped.get(tags) ?? { named: new Map(), matched: new Map() };
  registry.scoped.set(tags, tables);
  return tables;
}
