import { valueText } from '../../../steps/equality/contrast';
import { isObject, MISSING } from '../../../steps/equality/objects';
import { keysTo, keyText } from '../../../steps/equality/path';
import type { Check } from '../checks/run';
import { MAX_LISTED, wordsFor } from './words';

/** Mocha cuts each side of a diff at 8,192 characters. */
const MAX_LENGTH = 8000;
/** With more checks than this, those that passed are left out of the diff. */
const MAX_CHECKS = 200;

/**
 * The two sides of a diff. They are text because Mocha 12 won't diff objects that are deep, large or
 * circular, and only plain data survives the way from a parallel worker.
 */
export interface Diff {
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

/** An object that passed as a whole is not shown: the shape may speak of only a part of it. */
function isShown({ passed, actual, rule }: Check): boolean {
  return !passed || (actual !== MISSING && (!isObject(actual) || rule.kind === 'value'));
}

/** The parts of the value that the shape speaks of; if that is too long to show, the first mismatches alone. */
export function diffOf(checks: Check[], failures: Check[]): Diff {
  const whole =
    checks.length <= MAX_CHECKS && failures.length <= MAX_LISTED && render(checks.filter(isShown));
  if (whole && fits(whole)) return whole;
  for (let count = Math.min(failures.length, MAX_LISTED); ; count >>= 1) {
    const diff = render(failures.slice(0, count));
    if (count === 1 || fits(diff)) return diff;
  }
}
