import { isDeepStrictEqual, types } from 'node:util';
import { classPrototypes, comparedKeys, isObject, tagOf } from './objects';

/** Objects whose content can't be read at once, or without using it up. */
const SEALED = /^(Promise|Weak\w+|Blob|File|Request|Response|\w+Stream|.*(Iterator|Generator))$/;
const PRIVATE_FIELD = /\.#[\w$]/;

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    return String(error);
  }
}

function declaresPrivateFields(prototypes: object[]): boolean {
  return prototypes.some((prototype) => PRIVATE_FIELD.test(String(prototype.constructor)));
}

/** What an instance tells of its private state: by getters, by iteration, and as JSON, text or a number. */
function told(value: Record<PropertyKey, unknown>, prototypes: object[]): unknown[] {
  const facts: unknown[] = [];
  for (const prototype of prototypes) {
    for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (property.get) facts.push(attempt(() => value[key]));
      else if (/^(toJSON|toString|valueOf)$/.test(key)) {
        facts.push(attempt(() => (value[key] as () => unknown)()));
      }
    }
  }
  if (Symbol.iterator in value) facts.push(attempt(() => [...(value as unknown as Iterable<unknown>)]));
  return facts;
}

/** Copies values so that the state which Node's comparison overlooks is in plain sight. */
class Revealer {
  private readonly copies = new Map<object, unknown[]>();
  private readonly identities = new Map<object, symbol>();

  reveal(value: unknown): unknown {
    if (!isObject(value) || ArrayBuffer.isView(value) || types.isDate(value)) return value;
    const known = this.copies.get(value);
    if (known) return known;
    const copy: unknown[] = [];
    this.copies.set(value, copy);
    copy.push(
      Object.fromEntries(comparedKeys(value).map((key) => [key, this.reveal(value[key])])),
      this.inner(value),
    );
    return copy;
  }

  private inner(value: Record<PropertyKey, unknown>): unknown {
    if (SEALED.test(tagOf(value))) return this.identity(value);
    // Its entries may be files, which are sealed.
    if (tagOf(value) === 'FormData' && Symbol.iterator in value) {
      return this.reveal([...(value as unknown as Iterable<unknown>)]);
    }
    if (types.isMap(value)) {
      return new Map([...value].map(([key, item]) => [this.reveal(key), this.reveal(item)]));
    }
    if (types.isSet(value)) return new Set([...value].map((item) => this.reveal(item)));
    const prototypes = Array.isArray(value) ? [] : classPrototypes(value);
    const isPrivate = declaresPrivateFields(prototypes);
    if (!isPrivate && Object.keys(value).length > 0) return undefined;
    // These are not revealed in turn, since a getter may make a new instance each time, without end.
    const facts = told(value, prototypes);
    return isPrivate && facts.length === 0 ? this.identity(value) : facts;
  }

  private identity(value: object): symbol {
    const identity = this.identities.get(value) ?? Symbol();
    this.identities.set(value, identity);
    return identity;
  }
}

/**
 * The one equality of shapes, `cases` and `oncePerRun`: deep and strict.
 *
 * Node alone calls two objects equal when all that differs is private, as it is in
 * `URLSearchParams`, `Headers` and classes with `#fields`. One that tells nothing is equal only to itself.
 */
export function isEqual(actual: unknown, expected: unknown): boolean {
  if (Object.is(actual, expected)) return true;
  if (!isObject(expected) || !isDeepStrictEqual(actual, expected)) return false;
  const revealer = new Revealer();
  return isDeepStrictEqual(revealer.reveal(actual), revealer.reveal(expected));
}
