// Reads what can be seen of an instance's private state: its getters, its items, and its `toJSON`, `toString` and
// `valueOf`.
import { types } from '../platform';
import { classPrototypes, isErrorObject, isObject, MISSING, tagOf } from './objects';

type Instance = Record<PropertyKey, unknown>;

/** Objects whose content can't be read at once, or without using it up. */
const SEALED = /^(Promise|Weak\w+|Blob|File|Request|Response|\w+Stream|.*(Iterator|Generator))$/;
/** A `#field`, a `WeakMap` of the instances, or a helper that TypeScript, esbuild, Babel or swc has compiled a field to. */
const PRIVATE_FIELD = /\.#[\w$]|\.get\(this\)|\b_+(class_?)?private_?(field_?)?(get|set|add|init|loose)/i;
const CONVERSIONS = ['toJSON', 'toString', 'valueOf'];
/** An iterator may never end. */
const MAX_ITEMS = 1_000_000;

export function isSealed(value: object): boolean {
  return SEALED.test(tagOf(value));
}

export function hasPrivateFields(value: object): boolean {
  const all = classPrototypes(value).map(traitsOf);
  return all[0]?.isOfBrowser === true || all.some(({ isPrivate }) => isPrivate);
}

/**
 * The value of each getter and conversion of its classes, and then its items. A value that cannot be compared is
 * MISSING.
 */
export function visibleStateOf(value: Instance): unknown[] {
  return namedStateOf(value).map(([, fact]) => fact);
}

/** As `visibleStateOf`, with the name of the getter or conversion beside each value. */
export function namedStateOf(value: Instance): [name: string, fact: unknown][] {
  const isBuiltIn =
    Array.isArray(value) ||
    ArrayBuffer.isView(value) ||
    types.isMap(value) ||
    types.isSet(value) ||
    types.isDate(value);
  // The text and the JSON of an error often hold its stack, which plays no part in equality.
  const converts = !isErrorObject(value) || hasPrivateFields(value);
  const prototypes = classPrototypes(value);
  const facts: [string, unknown][] = [];
  for (const { getters, conversions, isNative } of prototypes.map(traitsOf)) {
    // Node has compared what these hold.
    if (isBuiltIn && isNative) continue;
    for (const key of getters) {
      if (key !== 'stack' || !isErrorObject(value)) facts.push([key, attempt(() => readGetter(value, key))]);
    }
    // The text of a plain error is its name and message, which are compared anyway.
    const isConverted = converts && !(isNative && isErrorObject(value));
    for (const key of isConverted ? conversions : []) {
      facts.push([`${key}()`, attempt(() => (value[key] as () => unknown)())]);
    }
  }
  if (!isBuiltIn && prototypes.length > 0 && Symbol.iterator in value) {
    facts.push([
      '[items]',
      attempt(() => ('next' in value && iteratorOf(value) === (value as object) ? MISSING : itemsOf(value))),
    ]);
  }
  return facts;
}

/** What a getter or a conversion threw. It must be the same for both instances, and yet it shows none of their state. */
class Thrown {
  constructor(readonly text: string) {}
}

export function showsState(fact: unknown): boolean {
  return fact !== MISSING && !(fact instanceof Thrown);
}

interface Traits {
  getters: string[];
  conversions: string[];
  isPrivate: boolean;
  isNative: boolean;
  /** A class such as `Path2D`, whose state is inside the browser. */
  isOfBrowser: boolean;
}

const traits = new WeakMap<object, Traits>();

function traitsOf(prototype: object): Traits {
  const known = traits.get(prototype);
  if (known) return known;
  const properties = Object.getOwnPropertyDescriptors(prototype);
  const keys = Object.keys(properties);
  const source = String(attempt(() => String(prototype.constructor)));
  const isNative = /\{\s*\[native code\]\s*\}$/.test(source);
  const found = {
    getters: keys.filter((key) => properties[key]?.get !== undefined),
    conversions: keys.filter((key) => CONVERSIONS.includes(key) && properties[key]?.get === undefined),
    isPrivate: PRIVATE_FIELD.test(source),
    // Node's `Buffer` is written in JavaScript.
    isNative: isNative || source.startsWith('function Buffer('),
    // Its members are enumerable, unlike those of the language's own classes.
    isOfBrowser: isNative && keys.length > 1 && Object.keys(prototype).length === keys.length - 1,
  };
  traits.set(prototype, found);
  return found;
}

/** A function or a promise equals only itself, so a getter that makes a new one at each read tells nothing. */
function readGetter(value: Instance, key: string): unknown {
  const result = value[key];
  const isOpaque = typeof result === 'function' || (isObject(result) && isSealed(result));
  if (!isOpaque || result === value[key]) return result;
  // Nobody else has this iterator, so it may be used up.
  return Symbol.iterator in result ? itemsOf(result) : MISSING;
}

function iteratorOf(value: object): object {
  return (value as Iterable<unknown>)[Symbol.iterator]();
}

function itemsOf(value: object): unknown[] {
  const items: unknown[] = [];
  for (const item of value as Iterable<unknown>) {
    if (items.push(item) === MAX_ITEMS) break;
  }
  return items;
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    return new Thrown(String(error));
  }
}
