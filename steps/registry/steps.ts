import { codedError, messageOf } from '../errors';
import { locateDefinition } from '../failures/source';
import { parseTagExpression } from '../matching/tags';
import { toNfc } from '../matching/characters';
import { types } from '../platform';
import { show } from '../show';
import { locate, showSite, type Site } from '../site';
import type { LooseDefinition } from '../types/definitions';
import { warn } from '../warnings';
import { allDefinitions, forget, store, type Definition, type StepFunction, type TagScope } from './store';

type Entry = Pick<Definition, 'name' | 'matcher' | 'fn'>;

/** The workings of `addSteps`, in all its forms. */
export function register(site: Site, first: unknown, second: unknown, third: unknown): unknown {
  if (typeof first === 'function' || types.isRegExp(first)) {
    const name = typeof first === 'function' ? `<${first.name || 'matcher'}>` : String(first);
    checkDefinition(`The step ${name}`, second);
    addEntries([{ name, matcher: first as Entry['matcher'], fn: second }], third, site);
    return second;
  }
  if (typeof first === 'string') {
    const steps = { [first]: second };
    addEntries(namedEntries(steps), third, site);
    return steps;
  }
  // As the callback of a `forEach`, it also gets a key and the collection, and the user's call is further up the stack.
  const isCallback = typeof second === 'number' || third !== undefined;
  if (isCallback) addEntries(namedEntries(first), undefined, new Error());
  else addEntries(namedEntries(first), second, site);
  return first;
}

/**
 * A new plain object of each step's name to the very function that was registered. The name of a scoped step is
 * followed by its tags, as in `it is shut (@valve)`.
 */
export function getSteps(): Record<string, LooseDefinition> {
  const steps = new Map<string, StepFunction>();
  for (const { name, fn, scope } of allDefinitions()) {
    const label = scope ? `${name} (${scope.tags})` : name;
    // Matcher functions may share a name.
    let key = label;
    for (let count = 2; steps.has(key); count++) key = `${label} (${count})`;
    steps.set(key, fn);
  }
  return Object.fromEntries(steps);
}

/** Empties the registry, parameter types and `beforeScenario` hooks too. */
export function clearSteps(): void {
  forget(() => true);
}

function addEntries(entries: Entry[], options: unknown, site: Site): void {
  const { scope, replace } = readOptions(options, site);
  for (const { name, matcher, fn } of entries) {
    const definition = store({
      name,
      matcher,
      fn,
      site,
      scope,
      meansToReplace: replace,
      replaces: undefined,
    });
    if (definition.replaces) warnOfReplacement(definition);
  }
}

function namedEntries(steps: unknown): Entry[] {
  const prototype: unknown = typeof steps === 'object' && steps ? Object.getPrototypeOf(steps) : false;
  const isPlain = prototype === null || (prototype && Object.getPrototypeOf(prototype) === null);
  if (!isPlain && typeof prototype !== 'function') {
    throw codedError(
      'INVALID_DEFINITION',
      `addSteps() takes a plain object of names and functions, or a matcher and a function, but got ${show(steps)}.`,
      TypeError,
    );
  }
  const byName = steps as Record<string, unknown>;
  const entries = Object.keys(byName).map((name) => namedEntry(name, byName[name]));
  // In an object literal, the key `__proto__` sets the prototype.
  if (typeof prototype === 'function') entries.push(namedEntry('__proto__', prototype));
  return entries;
}

function namedEntry(name: string, fn: unknown): Entry {
  if (!name.trim()) {
    throw codedError('INVALID_DEFINITION', 'A step has an empty name. Give it one.', TypeError);
  }
  checkDefinition(`The step "${name}"`, fn);
  return { name, matcher: toNfc(name), fn };
}

export function checkDefinition(subject: string, fn: unknown): asserts fn is StepFunction {
  if (typeof fn !== 'function') {
    throw codedError('INVALID_DEFINITION', `${subject} must be a function, but is ${show(fn)}.`, TypeError);
  }
  if (types.isGeneratorFunction(fn)) {
    const message = `${subject} is a generator, whose body would never run. Use an async function.`;
    throw codedError('INVALID_DEFINITION', message, TypeError);
  }
}

/** The options of an `addSteps` call, checked. */
export interface Options {
  scope: TagScope | undefined;
  replace: boolean;
}

const DEFAULTS: Options = { scope: undefined, replace: false };

function readOptions(options: unknown, site: Site): Options {
  if (options === undefined) return DEFAULTS;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    refuse('addSteps', site, `takes options such as { tags: '@api' }, but got ${show(options)}.`);
  }
  const { tags, replace = false, ...others } = options as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    refuse('addSteps', site, `has no option "${unknown}". Its options are tags and replace.`);
  }
  if (typeof replace !== 'boolean') {
    refuse('addSteps', site, `needs true or false for replace, but got ${show(replace)}.`);
  }
  return { scope: tags === undefined ? undefined : readScope('addSteps', tags, site), replace };
}

export function readScope(caller: string, tags: unknown, site: Site): TagScope {
  const example = "Write them like '@api and not @slow'.";
  if (typeof tags !== 'string') {
    refuse(caller, site, `needs its tags as a string, but got ${show(tags)}. ${example}`);
  }
  try {
    return { tags: tags.normalize().trim().replace(/\s+/g, ' '), holds: parseTagExpression(tags) };
  } catch (error) {
    refuse(caller, site, `cannot use the tags ${show(tags)}: ${messageOf(error)} ${example}`);
  }
}

function refuse(caller: string, site: Site, problem: string): never {
  throw codedError('INVALID_DEFINITION', `${caller}() at ${showSite(site)} ${problem}`, TypeError);
}

/**
 * Warns when a step replaces one from another file. The authors seldom know of each other, and the tests of one then
 * run the other's step.
 */
function warnOfReplacement(definition: Definition): void {
  const { name, fn, replaces, meansToReplace } = definition;
  if (!replaces || meansToReplace || replaces.fn === fn) return;
  const file = locate(definition.site)?.file;
  // No warning if this file has defined the step before: it changes its own step, or is being loaded again.
  for (let old: Definition | undefined = replaces; old; old = old.replaces) {
    if (locate(old.site)?.file === file) return;
  }
  warn(
    'REPLACED_STEP',
    locateDefinition(definition),
    `The step "${name}" replaces the one at ${showSite(locateDefinition(replaces))}, for all tests. ` +
      'Rename one, or give each its { tags }. If it is meant, pass { replace: true } to addSteps().',
  );
}
