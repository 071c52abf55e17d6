import { MISTAKE_KINDS, WARNING_KINDS } from '../../steps/mistakes';

/** A kind of value that a setting takes. Both readers give `undefined` for what is not of that kind. */
export interface ValueKind<T> {
  /** What a message says that a variable must be. */
  asText: string;
  /** What a message says that a value in package.json must be. */
  asJson: string;
  /** Whether its flag may be given once for each item. */
  isList?: true;
  fromText(text: string): T | undefined;
  fromJson(value: unknown): T | undefined;
}

export const TEXT: ValueKind<string> = {
  asText: 'a text',
  asJson: 'a string that is not empty',
  fromText: (text) => text,
  fromJson: (value) => (isText(value) ? value.trim() : undefined),
};

export const INTEGER: ValueKind<number> = {
  asText: 'a whole number',
  asJson: 'a whole number',
  fromText: (text) => (/^-?\d+$/.test(text) ? Number(text) : undefined),
  fromJson: (value) => (Number.isInteger(value) ? (value as number) : undefined),
};

const MOST_REPEATS = 10_000;

export const REPEAT_COUNT: ValueKind<number> = {
  asText: `a whole number from 1 to ${MOST_REPEATS}`,
  asJson: `a whole number from 1 to ${MOST_REPEATS}`,
  fromText: (text) => REPEAT_COUNT.fromJson(INTEGER.fromText(text)),
  fromJson(value) {
    const count = INTEGER.fromJson(value) ?? 0;
    return count >= 1 && count <= MOST_REPEATS ? count : undefined;
  },
};

const TRUTH = new Map([
  ['1', true],
  ['true', true],
  ['0', false],
  ['false', false],
]);

export const BOOLEAN: ValueKind<boolean> = {
  asText: '1 or 0',
  asJson: 'true or false',
  fromText: (text) => TRUTH.get(text),
  fromJson: (value) => (typeof value === 'boolean' ? value : undefined),
};

type ListKind = ValueKind<string[]> & { isList: true };

export const LIST: ListKind = {
  isList: true,
  asText: 'a list, with commas between its items',
  asJson: 'a string or an array of strings',
  fromText: (text) => LIST.fromJson(splitList(text)),
  fromJson(value) {
    const items: unknown[] = [value].flat();
    return items.every(isText) ? items : undefined;
  },
};

const KINDS: readonly string[] = [...MISTAKE_KINDS, ...WARNING_KINDS];
const WANTED = `a list of these codes: ${KINDS.toSorted().join(', ')}`;

/** The value of the setting `allow`. A code may keep the prefix with which it is printed. */
export const CODES: ListKind = {
  isList: true,
  asText: WANTED,
  asJson: WANTED,
  fromText: (text) => CODES.fromJson(LIST.fromText(text)),
  fromJson(value) {
    const kinds = LIST.fromJson(value)?.map((code) => code.replace(/^(ERR|WARN)_FREDASTAIRE_/, ''));
    return kinds?.every((kind) => KINDS.includes(kind)) ? kinds : undefined;
  },
};

export const JSON_OBJECT: ValueKind<Record<string, unknown>> = {
  asText: 'a JSON object',
  asJson: 'an object',
  fromText(text) {
    try {
      return JSON_OBJECT.fromJson(JSON.parse(text));
    } catch {
      return undefined;
    }
  },
  fromJson(value) {
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isObject ? (value as Record<string, unknown>) : undefined;
  },
};

export function isText(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== '';
}

/** A comma in braces belongs to its glob. */
function splitList(text: string): string[] {
  const items: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: sign, index } of text.matchAll(/[{},]/g)) {
    if (sign === '{') depth++;
    else if (sign === '}') depth = Math.max(0, depth - 1);
    else if (depth === 0) {
      items.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...items, text.slice(start)].map((item) => item.trim());
}
