import { inspect } from '../platform';
import { shorten, show } from '../show';
import { bytesText, firstUnequalByte, isBytes, type Bytes } from './bytes';
import { holdsBytesOrErrors } from './differences';
import { isErrorObject, MISSING } from './objects';

/** Two unequal values in words. The note follows "expected …, found …". */
export interface Contrast {
  expected: string;
  found: string;
  note?: string;
}

const WIDTH = 100;
const BEFORE = 20;
const AFTER = 40;
const IN_FULL = {
  depth: 20,
  maxArrayLength: null,
  maxStringLength: null,
  breakLength: Infinity,
  compact: true,
};

/** A value on one short line. */
export function valueText(value: unknown): string {
  if (value === MISSING) return 'nothing';
  return value instanceof URL ? shorten(`URL ${value.href}`, WIDTH) : show(value, WIDTH);
}

function firstDifference(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.codePointAt(index) === b.codePointAt(index)) index++;
  return index;
}

function around(text: string, index: number): string {
  const start = Math.max(0, index - BEFORE);
  const excerpt = text.slice(start, index + AFTER).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '');
  return (start > 0 ? '…' : '') + excerpt + (index + AFTER < text.length ? '…' : '');
}

function character(text: string, index: number): string {
  const code = text.codePointAt(index);
  return code === undefined ? 'the end' : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

function contrastStrings(actual: string, expected: string): Contrast {
  const index = firstDifference(actual, expected);
  const long = Math.max(actual.length, expected.length) > BEFORE + AFTER;
  // Characters beyond ASCII may be invisible, or look alike.
  const subtle = /[\u0080-\uffff]/.test(actual.charAt(index) + expected.charAt(index));
  const codes = subtle ? `: ${character(actual, index)} in place of ${character(expected, index)}` : '';
  return {
    expected: valueText(long ? around(expected, index) : expected),
    found: valueText(long ? around(actual, index) : actual),
    note: long || subtle ? `they differ at index ${index}${codes}` : undefined,
  };
}

function contrastBytes(actual: Bytes, expected: Bytes): Contrast {
  const offset = firstUnequalByte(actual, expected);
  return {
    expected: bytesText(expected, offset ?? 0),
    found: bytesText(actual, offset ?? 0),
    note: offset === undefined ? 'they differ in type or in properties' : `they differ at offset ${offset}`,
  };
}

function inFull(value: unknown): string {
  return inspect(value, IN_FULL).replace(/\s*\n\s*/g, ' ');
}

/** Shows two unequal values so that the difference is in view, however long they are. */
export function contrast(actual: unknown, expected: unknown): Contrast {
  if (typeof actual === 'string' && typeof expected === 'string') return contrastStrings(actual, expected);
  if (isBytes(actual) && isBytes(expected)) return contrastBytes(actual, expected);
  const short = { expected: valueText(expected), found: valueText(actual) };
  if (short.expected !== short.found) return short;
  if (isErrorObject(actual) && isErrorObject(expected) && actual.constructor !== expected.constructor) {
    return {
      expected: `an instance of ${expected.constructor.name}`,
      found: `an instance of ${actual.constructor.name}`,
    };
  }
  if (holdsBytesOrErrors([actual, expected])) {
    return { ...short, found: `another ${short.found}`, note: 'they differ in what is not shown' };
  }
  const [found, wanted] = [inFull(actual), inFull(expected)];
  if (found === wanted) {
    return { ...short, found: `another ${short.found}`, note: 'they differ in identity or in private state' };
  }
  const index = firstDifference(found, wanted);
  return { expected: around(wanted, index), found: around(found, index) };
}
