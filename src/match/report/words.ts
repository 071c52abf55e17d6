import { valueText } from '../../../steps/equality/contrast';
import { placeText } from '../../../steps/equality/path';
import type { Check } from '../checks/run';
import { describe } from '../rules/describe';

export const MAX_LISTED = 50;

/** A mismatch in words. */
export interface Words {
  expected: string;
  found: string;
  /** The message of the report's entry: that of `explain` or of a schema, exactly, if there is one. */
  message: string;
  /** The message with all that it stands in for. */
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
