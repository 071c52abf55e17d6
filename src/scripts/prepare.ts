import { codedError } from '../../steps/errors';
import { errorOfMistakes } from '../../steps/failures/mistake-error';
import { findMatches, resolveAll } from '../../steps/matching/lookup';
import { show } from '../../steps/show';
import { showSite } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { settings } from '../settings/settings';
import { fillTemplate, MISSING, parseTemplate, valueAt } from '../text/placeholders';
import { toLines } from '../text/decode';

const KEYWORD = /^(given|when|then|thus|and|but|\*)\s+/i;

export function linesOf(script: unknown): string[] {
  if (typeof script === 'string') return toLines(script, 'The script');
  if (Array.isArray(script) && script.every((line) => typeof line === 'string')) {
    return toLines(script.join('\n'), 'The script');
  }
  throw codedError(
    'INVALID_ARGUMENT',
    `runScript() takes a text or an array of lines, but got ${show(script)}.`,
    TypeError,
  );
}

/** A script's steps, with their placeholders filled. Throws one error for all the lines that could not run. */
export function prepareScript(lines: string[], file: string, state: unknown): StepUse[] {
  if (typeof state !== 'object' || state === null) {
    throw codedError(
      'INVALID_ARGUMENT',
      `The state of a script is an object, but got ${show(state)}.`,
      TypeError,
    );
  }
  // With no Mocha around the script, nothing has read `allow` yet.
  settings();
  const uses: StepUse[] = [];
  const problems: string[] = [];
  let asserts = false;
  lines.forEach((written, at) => {
    const line = written.trim();
    if (!line || line.startsWith('#')) return;
    const site = { file, line: at + 1 };
    const word = KEYWORD.exec(line)?.[1] ?? '';
    if (!/^(and|but|\*)$/i.test(word)) asserts = /^(then|thus)$/i.test(word);

    const before = problems.length;
    const text = fillTemplate(parseTemplate(line.slice(word.length).trimStart()), (name) => {
      const value = textAt(state, name);
      if (value === undefined) {
        problems.push(`No text or number was given for <${name}> at ${showSite(site)}: ${line}`);
      }
      return value ?? '';
    });
    if (problems.length === before) uses.push({ ...split(word, text), data: undefined, site, asserts });
  });

  const found = resolveAll(uses);
  const unresolved = Array.isArray(found) ? undefined : found.error;
  if (problems.length > 0) {
    const advice = 'Put each value in the state, or pass --set NAME=value. For a plain bracket, write \\<.';
    throw codedError(
      'MISSING_VALUE',
      [...problems, advice, ...(unresolved ? ['', unresolved.message] : [])].join('\n'),
    );
  }
  const refusal = unresolved ?? (uses.length === 0 && emptyScriptError(file));
  if (refusal) throw refusal;
  return uses;
}

function emptyScriptError(file: string): Error | undefined {
  const message = `${file || 'The script'} has no steps, so it would do nothing. Check its path and its text.`;
  return errorOfMistakes([{ kind: 'EMPTY_SCRIPT', site: undefined, message }]);
}

/** A step's own name may start with what looks like a keyword: "when ready, launch". */
function split(word: string, text: string): { keyword: string; text: string } {
  if (!word) return { keyword: '', text };
  const whole = `${word} ${text}`;
  const isName =
    findMatches(text).length === 0 &&
    findMatches(whole).some(({ definition }) => definition.name.startsWith(word));
  return isName ? { keyword: '', text: whole } : { keyword: `${word} `, text };
}

function textAt(state: object, name: string): string | undefined {
  const value = valueAt(state, name) as { toString?: () => string } | typeof MISSING | null | undefined;
  if (value === MISSING || value === null || value === undefined) return undefined;
  // A plain object would come out as "[object Object]".
  return value.toString === Object.prototype.toString ? undefined : value.toString?.();
}
