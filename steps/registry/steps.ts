import { types } from 'node:util';
import { codedError } from '../errors';
import { show } from '../show';
import type { Site } from '../site';
import type { LooseDefinition } from '../types/definitions';
import { allDefinitions, forget, store, type MatcherFunction, type StepFunction } from './store';

/** The workings of `addSteps`, in all its forms. */
export function register(site: Site, first: unknown, fn: unknown): unknown {
  if (typeof first === 'function' || types.isRegExp(first)) {
    const name = typeof first === 'function' ? `<${first.name || 'matcher'}>` : String(first);
    checkDefinition(`The step ${name}`, fn);
    store(name, first as RegExp | MatcherFunction, fn, site);
    return fn;
  }
  const steps = typeof first === 'string' ? { [first]: fn } : first;
  for (const [name, each] of checkedEntries(steps)) store(name, name.normalize(), each, site);
  return steps;
}

/** A new plain object of each step's name to the very function that was registered. */
export function getSteps(): Record<string, LooseDefinition> {
  const steps = new Map<string, StepFunction>();
  for (const { name, fn } of allDefinitions()) {
    // Matcher functions may share a name.
    let key = name;
    for (let count = 2; steps.has(key); count++) key = `${name} (${count})`;
    steps.set(key, fn);
  }
  return Object.fromEntries(steps);
}

/** Empties the registry, parameter types too. */
export function clearSteps(): void {
  forget(() => true);
}

function checkedEntries(steps: unknown): [string, StepFunction][] {
  const prototype: unknown = typeof steps === 'object' && steps ? Object.getPrototypeOf(steps) : false;
  const isPlain = prototype === null || (prototype && Object.getPrototypeOf(prototype) === null);
  if (!isPlain && typeof prototype !== 'function') {
    throw codedError(
      'INVALID_DEFINITION',
      `addSteps() takes a plain object of names and functions, or a matcher and a function, but got ${show(steps)}.`,
      TypeError,
    );
  }
  const entries: [string, unknown][] = Object.entries(steps as object);
  // In an object literal, the key `__proto__` sets the prototype.
  if (typeof prototype === 'function') entries.push(['__proto__', prototype]);
  for (const [name, fn] of entries) {
    if (!name.trim()) {
      throw codedError('INVALID_DEFINITION', 'A step has an empty name. Give it one.', TypeError);
    }
    checkDefinition(`The step "${name}"`, fn);
  }
  return entries as [string, StepFunction][];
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
