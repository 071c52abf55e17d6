import { valueText } from '../../steps/equality/contrast';
import { isObject, MISSING } from '../../steps/equality/objects';
import { keysTo, keyText, placeText } from '../../steps/equality/path';
import type { Check } from './checks/run';
import { describe } from './rules/describe';

/** What an `AssertionError` says of the checks; undefined if they all passed. */
export function failureOf(checks: Check[]): (Diff & { message: string }) | undefined {
  const failures = checks.filter((check) => !check.passed);
  if (failures.length === 0) return undefined;
  // Mocha drops the rest of a message whose first colon is followed by " expected". Here a line ends there.
  const heading = `${failures.length} ${failures.length === 1 ? 'mismatch' : 'mismatches'} with the shape:`;
  // Mocha indents the first line of a message by six, and no other.
  const list = listMismatches(failures, MAX_LISTED).replace(/^/gm, '      ');
  return { message: `${heading}\n${list}`, ...diffOf(checks, failures) };
}

export const MAX_LISTED = 50;

/** A mismatch in words. */
export interface Words {
  expected: string;
  found: string;
  /** The message of the report's entry: that of `explain` or of a schema, exactly, if there is one. */
  message: string;
  /** The message, with the mismatch that it replaces. */
  full: string;
}

export function wordsFor(check: Check): Words {
  const wording = check.wording?.() ?? {};
  const { expected = describe(check.rule), found = valueText(check.actual), note } = wording;
  let message = wording.message ?? `expected ${expected}, found ${found}${note ? `; ${note}` : ''}`;
  let full = wording.message === undefined ? message : `${message} (found ${found})`;
  for (const template of check.explanations ?? []) {
    message = template.replace(/\{(path|actual)\}/g, (_, name) =>
      name === 'path' ? placeText(check.at) : valueText(check.actual),
    );
    full = `${message} (${full})`;
  }
  return { expected: wording.message ? `(${wording.message})` : expected, found, message, full };
}

/** An indented line for each of the first mismatches, and the number of the rest. */
export function listMismatches(failures: Check[], limit: number): string {
  const lines = failures.slice(0, limit).map((check) => `${placeText(check.at)}: ${wordsFor(check).full}`);
  if (failures.length > limit) lines.push(`… and ${failures.length - limit} more`);
  return lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}`).join('\n');
}

/** Mocha cuts each side of a diff at 8,192 characters. */
const MAX_LENGTH = 8000;
/** With more checks than this, those that passed are left out of the diff. */
const MAX_CHECKS = 200;

/**
 * The two sides of a diff. They are text because Mocha 12 won't diff objects that are deep, large or
 * circular, and only plain data survives the way from a parallel worker.
 */
interface Diff {
  actual: string;
  expected: string;
}

interface Place {
  checks: Check[];
  children: Map<PropertyKey, Place>;
}

function treeOf(checks: Check[]): Place {
  const root: Place = { checks: [], children: new Map() };
  for (const check of checks) {
    let place = root;
    for (const key of keysTo(check.at)) {
      const next = place.children.get(key) ?? { checks: [], children: new Map<PropertyKey, Place>() };
      place.children.set(key, next);
      place = next;
    }
    place.checks.push(check);
  }
  return root;
}

function write(diff: Diff, place: Place, indent: string, label: string): void {
  const line = (text: string): string => `${indent}${text.replace(/\s*\n\s*/g, ' ')}\n`;
  const both = (text: string): void => {
    diff.actual += line(text);
    diff.expected += line(text);
  };
  const failures = place.checks.filter((check) => !check.passed);
  const [first] = failures;
  if (place.children.size > 0) {
    const children = [...place.children];
    const isArray = children.every(([key]) => typeof key === 'number');
    if (isArray) children.sort(([a], [b]) => Number(a) - Number(b));
    both(label + (isArray ? '[' : '{'));
    for (const check of failures) diff.expected += line(`  ${wordsFor(check).expected}`);
    for (const [key, inner] of children) write(diff, inner, `${indent}  `, `${keyText(key)}: `);
    both(isArray ? ']' : '}');
  } else if (first) {
    if (first.actual !== MISSING) diff.actual += line(label + wordsFor(first).found);
    for (const check of failures) {
      if (check.rule.kind !== 'absent') diff.expected += line(label + wordsFor(check).expected);
    }
  } else {
    both(label + valueText(place.checks[0]?.actual));
  }
}

function render(checks: Check[]): Diff {
  const diff = { actual: '', expected: '' };
  write(diff, treeOf(checks), '', '');
  return diff;
}

function fits({ actual, expected }: Diff): boolean {
  return Math.max(actual.length, expected.length) <= MAX_LENGTH;
}

/** An object that passed is not shown whole, since the shape may mention only a part of it. */
function isShown({ passed, actual, rule }: Check): boolean {
  return !passed || (actual !== MISSING && (!isObject(actual) || rule.kind === 'value'));
}

/** A diff of the parts of the value that the shape mentions. If that is too long, it has only the first mismatches. */
function diffOf(checks: Check[], failures: Check[]): Diff {
  const whole =
    checks.length <= MAX_CHECKS && failures.length <= MAX_LISTED && render(checks.filter(isShown));
  if (whole && fits(whole)) return whole;
  for (let count = Math.min(failures.length, MAX_LISTED); ; count >>= 1) {
    const diff = render(failures.slice(0, count));
    if (count === 1 || fits(diff)) return diff;
  }
}
