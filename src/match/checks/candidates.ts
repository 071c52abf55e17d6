import { isObject } from '../../../steps/equality/objects';
import { child, keysTo, pathText, type Path } from '../path';
import type { Rule } from '../rules/rule';
import { MISSING, readAll } from '../values';

const MAX_DEPTH = 6;

interface Literal {
  at: Path;
  value: unknown;
}

/** The primitives that any value matching the rule must have, with their places. */
function literalsOf(rule: Rule, at: Path, depth: number): Literal[] {
  if (rule.kind === 'value') return isObject(rule.shape) ? [] : [{ at, value: rule.shape }];
  if (depth === MAX_DEPTH || rule.circular || !['object', 'array', 'allOf', 'explain'].includes(rule.kind)) {
    return [];
  }
  return rule.parts.flatMap((part, index) => {
    const key = rule.kind === 'array' ? index : rule.keys[index];
    return literalsOf(part, key === undefined ? at : child(at, key), depth + 1);
  });
}

/** Equal primitives give equal texts. Unequal ones may too, which only adds a candidate. */
function fingerprint(values: unknown[]): string {
  // A hole in an array reads as MISSING, and matches `undefined`.
  const isBlank = (value: unknown): boolean =>
    value === undefined || value === MISSING || typeof value === 'function' || isObject(value);
  return values.map((value) => (isBlank(value) ? '' : String(value))).join('\0');
}

/**
 * Narrows down the items that a shape might match by the literals in it, such as an id. Without this, a long
 * list of expected items in another order would cost the square of its length.
 */
export class Candidates {
  private readonly all: number[];
  private readonly indexes = new Map<string, Map<string, number[]> | undefined>();

  constructor(private readonly items: readonly unknown[]) {
    this.all = [...items.keys()];
  }

  for(rule: Rule): readonly number[] {
    const literals = literalsOf(rule, undefined, 0);
    // A symbol's description does not tell it from another one, so such places can't name an index.
    const usable = literals.filter(({ at }) => keysTo(at).every((key) => typeof key !== 'symbol'));
    if (usable.length === 0) return this.all;
    const places = usable.map(({ at }) => pathText(at)).join('\n');
    if (!this.indexes.has(places)) this.indexes.set(places, this.indexBy(usable.map(({ at }) => keysTo(at))));
    const index = this.indexes.get(places);
    return index ? (index.get(fingerprint(usable.map(({ value }) => value))) ?? []) : this.all;
  }

  /** Undefined if a getter throws: what that means is for the comparison to say. */
  private indexBy(places: PropertyKey[][]): Map<string, number[]> | undefined {
    const index = new Map<string, number[]>();
    try {
      for (const item of this.all) {
        const key = fingerprint(places.map((keys) => readAll(this.items[item], keys)));
        const alike = index.get(key);
        if (alike) alike.push(item);
        else index.set(key, [item]);
      }
    } catch {
      return undefined;
    }
    return index;
  }
}
