// A copy of a user's value that is safe to show. Making it runs none of the user's code: no getter, iterator,
// `inspect` method or trap of a proxy. Such code could have effects, or give another answer than it gave the step.
import { inspect, types } from '../platform';
import { maskSecrets } from '../secrets/mask';
import { followsSecretKey, isSecretField, MASK, maskText } from './secrets';

const MOST_ITEMS = 30;
const DEPTH = 3;

type Entry = [key: unknown, value: unknown];

/** The copy has no secrets, and is cut at a depth and a number of items. It keeps the names of classes. */
export function maskedCopy(value: unknown, depth = DEPTH): unknown {
  // The cut must not leave the start of a long secret.
  if (typeof value === 'string') return maskText(maskSecrets(value).slice(0, 2000));
  if (Object(value) !== value) return value;
  if (types.isProxy(value)) return shownAs('[a proxy, which cannot be read safely]');
  if (typeof value === 'function') return shownAs(`[Function: ${textField(value, 'name') || 'anonymous'}]`);
  const object = value as object;
  const classes = classNamesOf(object);
  return leafOf(object, classes) ?? containerOf(object, classes, depth);
}

/** An own or inherited field. Undefined if there is none, or if only a getter or a proxy could give it. */
export function storedField(holder: unknown, key: string): { value: unknown } | undefined {
  for (const object of prototypeChain(holder)) {
    const field = Object.getOwnPropertyDescriptor(object, key);
    if (field) return 'value' in field ? { value: field.value } : undefined;
  }
  return undefined;
}

/** The copy of a value that has no items or fields worth showing. Undefined for any other. */
function leafOf(value: object, classes: string[]): unknown {
  if (types.isDate(value)) return new Date(Date.prototype.getTime.call(value));
  if (types.isRegExp(value)) return shownAs(`/${builtIn(RegExp.prototype, 'source', value)}/`);
  if (types.isTypedArray(value)) return itemsOf(value, classes);
  if (classes.includes('URL') && value instanceof URL) return maskText(builtIn(URL.prototype, 'href', value));
  if (classes.includes('Error')) {
    const message = textField(value, 'message');
    return maskText(`${textField(value, 'name') ?? classes[0]}${message ? `: ${message}` : ''}`);
  }
  // All that a response of `fetch` has to say is behind getters, which are Node's own.
  if (classes.includes('Response') && value instanceof Response) {
    const [status, url] = ['status', 'url'].map((key) => builtIn(Response.prototype, key, value));
    return instanceNamed('Response', { status: Number(status), url: maskText(url ?? '') });
  }
  return undefined;
}

function containerOf(value: object, classes: string[], depth: number): unknown {
  if (depth === 0) return Array.isArray(value) ? [undefined] : { more: undefined };
  const copy = (item: unknown): unknown => maskedCopy(item, depth - 1);
  const copyEntry = ([key, item]: Entry): Entry => [copy(key), isSecretField(key, item) ? MASK : copy(item)];

  if (Array.isArray(value)) {
    const items = firstItems(value, value.length);
    const copies = items.map((item, at) => (followsSecretKey(items, at) ? MASK : copy(item)));
    return Object.assign(copies, { length: value.length });
  }
  if (types.isSet(value)) {
    return new Set([...Set.prototype.values.call(value)].slice(0, MOST_ITEMS).map(copy));
  }
  const entries = entriesOf(value, classes);
  if (entries) return new Map([...entries].slice(0, MOST_ITEMS).map(copyEntry));
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([, field]) => field.enumerable && 'value' in field)
    .slice(0, MOST_ITEMS)
    .map(([key, field]) => copyEntry([key, field.value]));
  return instanceNamed(classes[0], Object.fromEntries(fields) as object);
}

/** The name of the class is asked first, since Node loads a large library when `Headers` is first read. */
function entriesOf(value: object, classes: string[]): Iterable<Entry> | undefined {
  if (types.isMap(value)) return Map.prototype.entries.call(value);
  for (const name of ['URLSearchParams', 'Headers', 'FormData'] as const) {
    if (!classes.includes(name) || !(value instanceof globalThis[name])) continue;
    const prototype: { entries(): Iterable<Entry> } = globalThis[name].prototype;
    return prototype.entries.call(value);
  }
  return undefined;
}

function itemsOf(array: NodeJS.TypedArray, classes: string[]): object {
  const length = Number(builtIn(Uint8Array.prototype, 'length', array));
  const items = firstItems(array, length);
  if (classes.includes('Buffer')) {
    const bytes = items.map((byte) => Number(byte).toString(16).padStart(2, '0'));
    return shownAs(`<Buffer ${bytes.join(' ')}${length > items.length ? ` … ${length} bytes` : ''}>`);
  }
  return shownAs(`${classes[0]}(${length}) [ ${items.join(', ')}${length > items.length ? ', …' : ''} ]`);
}

function firstItems(list: object, length: number): unknown[] {
  return Array.from(
    { length: Math.min(length, MOST_ITEMS) },
    (_, at) => storedField(list, String(at))?.value,
  );
}

/** What the getter of a built-in class gives, whatever a subclass has put in its place. */
function builtIn(prototype: object, key: string, value: object): string {
  return String(Reflect.get(prototype, key, value));
}

function textField(holder: unknown, key: string): string | undefined {
  const text = storedField(holder, key)?.value;
  return typeof text === 'string' ? text : undefined;
}

/** The value and its prototypes, up to the first proxy. */
function* prototypeChain(value: unknown): Generator<object> {
  let object = value;
  while (Object(object) === object && !types.isProxy(object)) {
    yield object as object;
    object = Object.getPrototypeOf(object);
  }
}

/** The name of a value's class, and then of each class that it extends. */
function classNamesOf(value: object): string[] {
  const prototypes = [...prototypeChain(value)].slice(1);
  return prototypes.flatMap((each) => textField(storedField(each, 'constructor')?.value, 'name') ?? []);
}

/** `inspect` takes a value's name from its class. */
function instanceNamed(name: string | undefined, fields: object): object {
  if (name === undefined || name === 'Object') return fields;
  const { prototype } = Object.defineProperty(class {}, 'name', { value: name });
  return Object.setPrototypeOf(fields, prototype) as object;
}

function shownAs(text: string): object {
  return { [inspect.custom]: () => text };
}
