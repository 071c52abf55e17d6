// What a value is stored as. This is a part of the stored format, version 1, and must never change.
import { format, type NewPlugin } from 'pretty-format';
import { classPrototypes, isObject, keysOf, prototypeOf, tagOf } from '../../steps/equality/objects';
import { keyText } from '../../steps/equality/path';
import { hasPrivateFields } from '../../steps/equality/private-state';
import { codedError } from '../../steps/errors';
import { types } from '../../steps/platform';
import { imageType } from '../../steps/running/attachment-content';
import { isThenable } from '../../steps/running/within';

export type Content = { ending: '.png'; bytes: Buffer } | { ending: '.txt' | '.snap'; text: string };

/** What a text file would lose: half of a surrogate pair, and a byte-order mark. */
const UNSAFE_TEXT = /\p{Cs}|^\uFEFF/u;
const MAX_DEPTH = 100;

/** Inside a value, line endings count. So a string with a carriage return is written with escapes. */
const escapedStrings: NewPlugin = {
  test: (value) => typeof value === 'string' && (value.includes('\r') || UNSAFE_TEXT.test(value)),
  serialize: (value: string) => JSON.stringify(value),
};

const bareObjects: NewPlugin = {
  test: (value) => isObject(value) && !prototypeOf(value),
  serialize: (value: object, config, indentation, depth, refs, printer) =>
    `[Object: null prototype] ${printer({ ...value }, config, indentation, depth, refs)}`,
};

export function contentOf(value: unknown): Content {
  if (typeof value === 'string' && !UNSAFE_TEXT.test(value)) {
    return { ending: '.txt', text: withUnixLines(value) };
  }
  const type = types.isUint8Array(value) && imageType(value);
  if (type === 'image/png') return { ending: '.png', bytes: Buffer.from(value as Uint8Array) };
  if (type === 'image/jpeg') refuse('the value is a JPEG', 'Take the picture as a PNG');
  if (value === undefined) refuse('the value is undefined', 'Check that its function returns something');
  checkVisible(value, 'the value', []);
  const options = { callToJSON: false, printBasicPrototype: false, plugins: [escapedStrings, bareObjects] };
  return { ending: '.snap', text: format(value, options) };
}

export function withUnixLines(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Refuses a value that would be written like another one, such as an instance with private fields. */
function checkVisible(value: unknown, path: string, outer: unknown[]): void {
  if (typeof value === 'function' || typeof value === 'symbol') refuse(`${path} is a ${typeof value}`);
  if (!isObject(value)) return;
  if (isThenable(value)) refuse(`${path} is a promise`, 'Put await before it');
  if (outer.includes(value)) refuse(`${path} is a part of itself`);
  if (outer.length >= MAX_DEPTH) refuse(`the value is nested more than ${MAX_DEPTH} deep`);
  const check = (inner: unknown, step: string): void => checkVisible(inner, path + step, [...outer, value]);
  const keys = keysOf(value);
  const hasSymbol = keys.some((key) => typeof key === 'symbol');
  if (tagOf(value) === 'Object' && !hasPrivateFields(value) && !hasSymbol) {
    return keys.forEach((key) => check(value[key], `.${keyText(String(key))}`));
  }
  if (hasSymbol || !isWrittenWhole(value, keys as string[])) {
    refuse(
      `${path} is an instance of ${value.constructor?.name ?? tagOf(value)}, whose content is not all visible`,
    );
  }
  if (Array.isArray(value)) value.forEach((item, at) => check(item, `[${at}]`));
  if (types.isMap(value) || types.isSet(value)) {
    [...value.entries()].forEach((entry, at) => entry.forEach((item) => check(item, `[entry ${at}]`)));
  }
}

/** For a built-in object. The library shows neither a field that has been added, nor a subclass. */
function isWrittenWhole(value: object, keys: string[]): boolean {
  const isList = Array.isArray(value) || types.isTypedArray(value);
  if (isList) {
    return keys.every((key) => /^\d+$/.test(key)) && (types.isTypedArray(value) || !hasPrivateFields(value));
  }
  const isKnown = types.isMap(value) || types.isSet(value) || types.isDate(value) || types.isRegExp(value);
  return isKnown && keys.length === 0 && classPrototypes(value).length === 1;
}

function refuse(
  problem: string,
  advice = 'Pass the plain data that matters, such as its text or its fields',
): never {
  throw codedError(
    'INVALID_ARGUMENT',
    `matchSnapshot() cannot store this: ${problem}. ${advice}.`,
    TypeError,
  );
}
