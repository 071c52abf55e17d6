import { types } from '../platform';
import { isBytes } from './bytes';
import { isEqual } from './equal';
import {
  classPrototypes,
  comparedKeys,
  isErrorObject,
  isObject,
  keysOf,
  MISSING,
  prototypeOf,
} from './objects';
import { child, type Path } from './path';
import { hasPrivateFields, visibleStateOf } from './private-state';

/** A place where two values are unequal. A side that has nothing there is MISSING. */
export interface Difference {
  at: Path;
  actual: unknown;
  expected: unknown;
}

/** Whether a value must not be printed whole: bytes may be huge, and an error would print its stack. */
export function holdsBytesOrErrors(value: unknown): boolean {
  const found = new Set([value]);
  for (const next of found) {
    if (isBytes(next) || isErrorObject(next)) return true;
    if (!isObject(next)) continue;
    const inside: unknown[] = keysOf(next).map(
      (key) => Object.getOwnPropertyDescriptor(next, key)?.value as unknown,
    );
    const items = types.isMap(next) || types.isSet(next) ? [...next.keys(), ...next.values()] : [];
    for (const inner of inside.concat(items)) if (isObject(inner)) found.add(inner);
  }
  return false;
}

/** The innermost places where two unequal values differ. There is always one. */
export function differences(actual: unknown, expected: unknown, at?: Path): Difference[] {
  const found: Difference[] = [];
  const visited = new Map<unknown, unknown>();

  function descend(pair: Difference): void {
    if (!areAlike(pair.actual, pair.expected)) return void found.push(pair);
    if (visited.get(pair.actual) === pair.expected) return;
    visited.set(pair.actual, pair.expected);
    const unequal = innerPairs(pair).filter((inner) => !isEqual(inner.actual, inner.expected));
    if (unequal.length === 0 || differsWithoutPath(pair)) found.push(pair);
    unequal.forEach(descend);
  }

  descend({ at, actual, expected });
  return found.length > 0 ? found : [{ at, actual, expected }];
}

/** Whether two values are of one sort, so that it makes sense to compare their parts. */
function areAlike(actual: unknown, expected: unknown): boolean {
  if (!isObject(actual) || !isObject(expected) || isBytes(actual) || actual instanceof URL) return false;
  if (isErrorObject(actual) && isErrorObject(expected)) return true;
  return prototypeOf(actual) === prototypeOf(expected);
}

/** Whether two values differ where no path leads: in a set's members, a map's object keys, or private fields. */
function differsWithoutPath({ actual, expected }: Difference): boolean {
  return !isEqual(unnamedPartsOf(actual as object), unnamedPartsOf(expected as object));
}

function unnamedPartsOf(value: object): unknown {
  if (types.isMap(value)) return new Map([...value].filter(([key]) => !isName(key)));
  if (types.isSet(value)) return new Set(value);
  return hasPrivateFields(value) ? visibleStateOf(value as Record<PropertyKey, unknown>) : undefined;
}

function isName(key: unknown): key is string | number {
  return typeof key === 'string' || typeof key === 'number';
}

function innerPairs({ at, actual, expected }: Difference): Difference[] {
  const [found, wanted] = [partsOf(actual as object), partsOf(expected as object)];
  return [...new Set([...wanted.keys(), ...found.keys()])].map((key) => ({
    at: child(at, key),
    actual: found.has(key) ? found.get(key) : MISSING,
    expected: wanted.has(key) ? wanted.get(key) : MISSING,
  }));
}

/** The parts that a path can name. */
function partsOf(value: object): Map<PropertyKey, unknown> {
  if (Array.isArray(value)) {
    const others = Object.entries(value).filter(([key]) => !/^\d+$/.test(key));
    return new Map<PropertyKey, unknown>([...value.entries(), ...others]);
  }
  if (types.isMap(value)) {
    const named = [...value].filter(([key]) => isName(key));
    return new Map(named as [PropertyKey, unknown][]);
  }
  // Node keeps the workings of its own classes, such as Headers, under symbols.
  const isPlain = classPrototypes(value).length === 0;
  const keys = comparedKeys(value).filter((key) => isPlain || typeof key === 'string');
  return new Map(keys.map((key) => [key, (value as Record<PropertyKey, unknown>)[key]]));
}
