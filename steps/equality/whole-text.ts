// Writes values for a diff: a part on each line, and with all that can make two values unequal.
import { inspect, isBuffer, types } from '../platform';
import { isBytes, viewOf, type Bytes } from './bytes';
import { classPrototypes, comparedKeys, isErrorObject, prototypeOf, tagOf } from './objects';
import { keyText } from './path';
import { hasPrivateFields, isSealed, namedStateOf, showsState } from './private-state';

const MOST_PARTS = 200_000;
const MAX_DEPTH = 100;
/** A getter may make a new instance at each read, without end. */
const MAX_GETTER_DEPTH = 2;
const BYTES_IN_LINE = 16;
const BOXES = new Set(['Number', 'String', 'Boolean', 'BigInt', 'Symbol']);
/** The platform's classes that hold nothing but their entries. */
const LISTS = new Set(['Headers', 'URLSearchParams', 'FormData']);

type Instance = Record<PropertyKey, unknown>;

/** Use one writer for both sides of a diff, so that it can number different things that look alike. */
export class ValueWriter {
  /**
   * Whether every value so far was a plain object, an array, a date or a primitive. Mocha's own diff shows those in
   * full.
   */
  isPlain = true;
  private parts = 0;
  private getterDepth = 0;
  /** The objects around the one that is being written. */
  private readonly outer: object[] = [];
  /** By their text, the things that are equal only to themselves, each with its number. */
  private readonly namesakes = new Map<string, Map<unknown, number>>();

  /** Throws for a value that is too large or too deep, or that cannot be read. */
  write(value: unknown): string {
    this.count(1);
    if (typeof value === 'symbol') return this.identified(value, String(value));
    if (typeof value === 'function') {
      return this.identified(value, `[Function: ${value.name || 'anonymous'}]`);
    }
    if (typeof value !== 'object' || value === null) return inspect(value, { maxStringLength: null });
    const at = this.outer.indexOf(value);
    if (at >= 0) return this.special(`[Circular, ${this.outer.length - at} up]`);
    this.outer.push(value);
    const text = this.writeObject(value as Instance);
    this.outer.pop();
    return text;
  }

  private count(parts: number): void {
    this.parts += parts;
    if (this.parts > MOST_PARTS || this.outer.length > MAX_DEPTH) {
      throw new RangeError('Too large for a diff');
    }
  }

  private writeObject(value: Instance): string {
    const tag = tagOf(value);
    if (isSealed(value)) return this.identified(value, `[${tag}]`);
    if (value instanceof URL) return this.special(`URL ${this.write(value.href)}`);
    const name = this.classOf(value);
    const isList = Array.isArray(value) || types.isTypedArray(value);
    const state = this.stateOf(value, tag);
    const fields = LISTS.has(tag) || isBytes(value) ? [] : this.fieldsOf(value);
    const content = this.contentOf(value, tag);
    if (content !== undefined && fields.length === 0) return name === 'Date' ? content : `${name} ${content}`;
    // No getter or conversion shows its private fields.
    const isOpaque = state.length === 0 && hasPrivateFields(value) && !LISTS.has(tag);
    const head = [isOpaque ? this.identified(value, `[${name}]`) : name, content].filter(Boolean).join(' ');
    const lines = [...state, ...fields].map((line) => `  ${line.replaceAll('\n', '\n  ')}\n`).join('');
    const [open, close] = isList ? '[]' : '{}';
    return `${head && `${head} `}${open}${lines && `\n${lines}`}${close}`;
  }

  /** Empty for a plain object or array. */
  private classOf(value: object): string {
    const prototype = prototypeOf(value);
    if (!prototype) return this.special('[Object: null prototype]');
    const classes = classPrototypes(value);
    if (classes.length === 0 || (classes.length === 1 && Array.isArray(value))) return '';
    if (classes.length === 1 && types.isDate(value)) return 'Date';
    const name: unknown = (prototype as { constructor?: { name?: unknown } }).constructor?.name;
    return this.identified(prototype, typeof name === 'string' && name ? name : '[anonymous class]');
  }

  /** The one value that a built-in object stands for. */
  private contentOf(value: Instance, tag: string): string | undefined {
    if (types.isDate(value)) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
    if (types.isRegExp(value)) return String(value) + (value.lastIndex ? ` at ${value.lastIndex}` : '');
    return BOXES.has(tag) ? this.write(value.valueOf()) : undefined;
  }

  /** A line for each item, entry or piece of private state. */
  private stateOf(value: Instance, tag: string): string[] {
    const entryOf = ([key, item]: [unknown, unknown]): string => `${this.write(key)} => ${this.write(item)}`;
    if (isBytes(value)) return this.bytesOf(value);
    if (Array.isArray(value)) {
      this.count(value.length);
      return Array.from(value, (item, at) => (at in value ? this.write(item) : this.special('<empty>')));
    }
    if (types.isMap(value)) return [...value].map(entryOf).sort();
    if (types.isSet(value)) return [...value].map((item) => this.write(item)).sort();
    if (LISTS.has(tag)) return [...(value as unknown as Iterable<[unknown, unknown]>)].map(entryOf);
    if (!hasPrivateFields(value)) return [];
    if (this.getterDepth >= MAX_GETTER_DEPTH) return ['…'];
    this.getterDepth++;
    const facts = namedStateOf(value).filter(([, fact]) => showsState(fact));
    const lines = facts.map(([name, fact]) => `${name}: ${this.write(fact)}`);
    this.getterDepth--;
    return lines;
  }

  private bytesOf(bytes: Bytes): string[] {
    if (types.isTypedArray(bytes) && !isBuffer(bytes) && !types.isUint8Array(bytes)) {
      return Array.from(bytes as ArrayLike<number>, (item) => this.write(item));
    }
    const view = viewOf(bytes);
    this.count(view.length);
    return Array.from({ length: Math.ceil(view.length / BYTES_IN_LINE) }, (_, line) =>
      [...view.subarray(line * BYTES_IN_LINE, (line + 1) * BYTES_IN_LINE)]
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join(' '),
    );
  }

  private fieldsOf(value: Instance): string[] {
    const hasItems = Array.isArray(value) || tagOf(value) === 'String';
    const keys = comparedKeys(value).filter((key) => {
      if (key === 'stack') return !isErrorObject(value);
      return !(hasItems && typeof key === 'string' && /^\d+$/.test(key));
    });
    // Mocha shows no field of an array or a date, and none with the name `__proto__`.
    if (keys.length > 0 && (hasItems || types.isDate(value) || keys.includes('__proto__'))) {
      this.isPlain = false;
    }
    const labelOf = (key: string | symbol): string =>
      typeof key === 'symbol' ? `[${this.write(key)}]` : keyText(key);
    return keys.map((key) => `${labelOf(key)}: ${this.fieldOf(value, key)}`).sort();
  }

  private fieldOf(holder: Instance, key: PropertyKey): string {
    let value: unknown;
    try {
      value = holder[key];
    } catch (error) {
      return this.special(`[a getter that throws ${String(error)}]`);
    }
    return this.write(value);
  }

  /** Tells apart different things that have the same text: the first keeps the text, and later ones get `#2`, `#3`. */
  private identified(thing: unknown, text: string): string {
    const numbers = this.namesakes.get(text) ?? new Map<unknown, number>();
    const number = numbers.get(thing) ?? numbers.size + 1;
    this.namesakes.set(text, numbers.set(thing, number));
    return this.special(number === 1 ? text : `${text} #${number}`);
  }

  private special(text: string): string {
    this.isPlain = false;
    return text;
  }
}
