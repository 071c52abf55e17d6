import { isDeepStrictEqual, types } from '../platform';
import { comparedKeys, isErrorObject, isObject, prototypeOf } from './objects';
import { hasPrivateFields, isSealed, showsState, visibleStateOf } from './private-state';

// A getter may make a new instance at each read, without end, as `get negated()` does. So there are two limits, which
// docs/shapes.md states.

/** How many getters in a row are followed. */
const MAX_DEPTH = 100;
/** How many instances are read that a getter of their own class has made. */
const MAX_REPEATS = 5000;

type Instance = Record<PropertyKey, unknown>;

/** The instances whose getters or items have led to a value, from the innermost out. */
interface Trail {
  prototype: object | null;
  depth: number;
  outer: Trail | undefined;
}

type Pair = [actual: unknown, expected: unknown, trail: Trail | undefined];

/**
 * The one equality of shapes, `cases` and `oncePerRun`: deep and strict.
 *
 * Node alone calls two objects equal when all that differs is private, as it is in
 * `URLSearchParams`, `Headers` and classes with `#fields`. One that tells nothing is equal only to itself.
 */
export function isEqual(actual: unknown, expected: unknown): boolean {
  if (Object.is(actual, expected)) return true;
  return isObject(expected) && new Comparison().areEqual([actual, expected, undefined]);
}

class Comparison {
  /** The pairs that are equal or still being compared. Meeting one again is no difference. */
  private readonly met = new Map<object, Set<object>>();
  /** The same pairs in order, so that those of a failed match can be forgotten. */
  private readonly history: [object, object][] = [];
  private repeats = 0;

  /** Breadth first, so that the limits cut off only what lies deep inside. */
  areEqual(first: Pair): boolean {
    const waiting = [first];
    for (const pair of waiting) {
      const [actual, expected] = pair;
      if (Object.is(actual, expected) || this.hasMet(actual, expected)) continue;
      if (!isDeepStrictEqual(actual, expected) || !this.lookInside(pair, waiting)) return false;
    }
    return true;
  }

  /**
   * Walks two values that Node finds equal. The values of their getters, which Node ignores, are added to `waiting`.
   */
  private lookInside([first, second, trail]: Pair, waiting: Pair[]): boolean {
    const visible: [unknown, unknown][] = [[first, second]];
    for (const [actual, expected] of visible) {
      if (actual === expected || !isObject(actual) || !isObject(expected)) continue;
      if (this.hasMet(actual, expected)) continue;
      if (ArrayBuffer.isView(actual)) {
        // Node has compared the bytes. Only a subclass can hold more.
        if (!this.compareGetters(actual, expected, trail, waiting)) return false;
        continue;
      }
      if (isSealed(actual)) return false;
      this.meet(actual, expected);
      // Not every version of Node compares the cause of an error.
      const isError = isErrorObject(actual);
      for (const key of new Set(isError ? [actual, expected].flatMap(comparedKeys) : [])) {
        waiting.push([actual[key], expected[key], trail]);
      }
      for (const key of isError ? [] : comparedKeys(actual)) {
        const inner = actual[key];
        if (isObject(inner)) visible.push([inner, expected[key]]);
      }
      if (!this.haveSameMembers(actual, expected, trail, waiting)) return false;
      if (!this.compareGetters(actual, expected, trail, waiting)) return false;
    }
    return true;
  }

  /**
   * Adds the getters and conversions of two instances to `waiting`. Returns false if they have private fields that none
   * of those shows.
   */
  private compareGetters(
    actual: Instance,
    expected: Instance,
    outer: Trail | undefined,
    waiting: Pair[],
  ): boolean {
    const prototype = prototypeOf(actual);
    if (prototype === Object.prototype || prototype === Array.prototype) return true;
    const trail = { prototype, depth: (outer?.depth ?? 0) + 1, outer };
    if (trail.depth > MAX_DEPTH || (isRepeat(trail) && ++this.repeats > MAX_REPEATS)) return true;
    const [found, wanted] = [visibleStateOf(actual), visibleStateOf(expected)];
    found.forEach((fact, at) => waiting.push([fact, wanted[at], trail]));
    return found.some(showsState) || !hasPrivateFields(actual);
  }

  private haveSameMembers(
    actual: object,
    expected: object,
    trail: Trail | undefined,
    waiting: Pair[],
  ): boolean {
    if (types.isSet(actual) && types.isSet(expected)) {
      return this.pairUp([...actual].filter(isObject), [...expected].filter(isObject), trail);
    }
    if (!types.isMap(actual) || !types.isMap(expected)) return true;
    for (const [key, value] of actual) if (!isObject(key)) waiting.push([value, expected.get(key), trail]);
    const hasObjectKey = ([key]: [unknown, unknown]): boolean => isObject(key);
    return this.pairUp([...actual].filter(hasObjectKey), [...expected].filter(hasObjectKey), trail);
  }

  /** Whether each item has an equal one among the others, in any order. */
  private pairUp(items: object[], others: object[], trail: Trail | undefined): boolean {
    const left = new Set(others);
    return items.every((item) => {
      for (const other of left) if (this.tryMatch([item, other, trail])) return left.delete(other);
      return false;
    });
  }

  private tryMatch(pair: Pair): boolean {
    const { repeats } = this;
    const { length } = this.history;
    if (this.areEqual(pair)) return true;
    for (const [actual, expected] of this.history.splice(length)) this.met.get(actual)?.delete(expected);
    this.repeats = repeats;
    return false;
  }

  private hasMet(actual: unknown, expected: unknown): boolean {
    return this.met.get(actual as object)?.has(expected as object) ?? false;
  }

  private meet(actual: object, expected: object): void {
    this.met.set(actual, (this.met.get(actual) ?? new Set<object>()).add(expected));
    this.history.push([actual, expected]);
  }
}

function isRepeat({ prototype, outer }: Trail): boolean {
  for (let next = outer; next; next = next.outer) if (next.prototype === prototype) return true;
  return false;
}
