import { isObject, MISSING } from '../../../steps/equality/objects';
import { child, keysTo, pathText, type Path } from '../../../steps/equality/path';
import type { Rule } from '../rules/rule';
import { readAll } from '../values';

/** Up to this many shapes, each is tried on every value: an index would save little. */
export const FEW_SHAPES = 8;
const MAX_DEPTH = 6;

interface Literal {
  at: Path;
  value: unknown;
}

/** The literals of a shape, such as an id. Only a value with the same fingerprint at its places can match it. */
export interface Signature {
  places: PropertyKey[][];
  /** The places as one text, the same for shapes that can share an index. */
  layout: string;
  fingerprint: string;
}

/** Undefined for a shape with no literal. */
export function signatureOf(rule: Rule): Signature | undefined {
  // A symbol's description does not tell it from another one, so such places can't name an index.
  const literals = literalsOf(rule, undefined, 0).filter(({ at }) =>
    keysTo(at).every((key) => typeof key !== 'symbol'),
  );
  if (literals.length === 0) return undefined;
  return {
    places: literals.map(({ at }) => keysTo(at)),
    layout: literals.map(({ at }) => pathText(at)).join('\n'),
    fingerprint: fingerprint(literals.map(({ value }) => value)),
  };
}

/** Throws if a getter does. */
export function fingerprintAt(value: unknown, places: PropertyKey[][]): string {
  return fingerprint(places.map((keys) => readAll(value, keys)));
}

export function addTo(index: Map<string, number[]>, fingerprint: string, position: number): void {
  const alike = index.get(fingerprint);
  if (alike) alike.push(position);
  else index.set(fingerprint, [position]);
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
