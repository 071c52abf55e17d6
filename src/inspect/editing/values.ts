// What a step's text gives to the parameters of its definition. No transformer runs: it may need a world.
import { withPlainSpaces } from '../../../steps/matching/characters';
import { parametersOf } from '../../../steps/matching/patterns';
import type { Definition } from '../../../steps/registry/store';
import { offsetAsWritten, type Span } from './ranges';
import { escapeRegExp, fixedText, parametersIn, wordingOf, type Choice, type Wording } from './wording';
import { fillIn, type Reading } from './written-step';

export interface Value extends Span {
  text: string;
}

/** The values in a text that matches the definition, in the form in which it is matched. Undefined if they cannot be found. */
export function valuesIn(definition: Definition, written: string): Value[] | undefined {
  const wording = wordingOf(definition);
  if (!wording || parametersIn(wording).length === 0) return wording && [];
  const text = matchedForm(definition, written);
  return findValues(definition, wording, text) ?? findValues(definition, wording, withPlainSpaces(text));
}

function matchedForm({ foreign }: Definition, text: string): string {
  return foreign ? text : text.normalize();
}

function findValues(definition: Definition, wording: Wording, text: string): Value[] | undefined {
  const { matcher } = definition;
  if (typeof matcher !== 'object') {
    const found = parametersOf(definition, text);
    return found?.map(({ written, start }) => ({ text: written, start, end: start + written.length }));
  }
  const source = wording.map((part, at) =>
    'parameter' in part ? `(?<p${at}_>${part.parameter})` : anyOf(part.spellings),
  );
  const found = new RegExp(`^${source.join('')}$`, `${matcher.flags.replace(/[dgy]/g, '')}d`).exec(text);
  if (!found) return undefined;
  return wording.flatMap((_, at) => {
    const span = found.indices?.groups?.[`p${at}_`];
    return span ? { text: text.slice(...span), start: span[0], end: span[1] } : [];
  });
}

function anyOf(spellings: string[]): string {
  return `(?:${spellings.map(escapeRegExp).join('|')})`;
}

/** Which of its alternative words a text has. Undefined if the wording does not cover the whole text. */
export function choicesIn(definition: Definition, written: string): Choice[] | undefined {
  const wording = wordingOf(definition) ?? [];
  const values = valuesIn(definition, written)?.map(({ text }) => text) ?? [];
  const open = wording.flatMap((part) =>
    'spellings' in part && fixedText(part) === undefined ? [part.spellings] : [],
  );
  const source = wording.map((part) => {
    if ('parameter' in part) return escapeRegExp(values.shift() ?? '');
    return fixedText(part) === undefined ? `(${anyOf(part.spellings)})` : anyOf(part.spellings);
  });
  const regexp = new RegExp(`^${withPlainSpaces(source.join(''))}$`, 'i');
  const found = regexp.exec(withPlainSpaces(matchedForm(definition, written)));
  if (!found) return undefined;
  return open.map((spellings, at) => {
    const taken = spellings.findIndex((each) => each.toLowerCase() === found[at + 1]?.toLowerCase());
    return { spellings, taken: Math.max(taken, 0) };
  });
}

/**
 * Where the values are in a step as it is written. In an outline they may be placeholders, or have some in them.
 * Undefined if a value starts or ends within what a placeholder stands for.
 */
export function valuesAsWritten(
  definition: Definition,
  template: string,
  reading: Reading,
): Span[] | undefined {
  const values = valuesIn(definition, reading.text);
  if (!values) return undefined;
  if (!reading.row) {
    const place = (offset: number): number =>
      definition.foreign ? offset : offsetAsWritten(template, offset);
    return values.map(({ start, end }) => ({ start: place(start), end: place(end) }));
  }
  // For each offset in the filled text, the offsets in the template that lead to it. An empty cell makes those several.
  const offsets = new Map<number, number[]>([[0, [0]]]);
  for (const { 0: unit, index } of template.matchAll(/<[^<>]*>|./gs)) {
    const end = index + unit.length;
    const filled = matchedForm(definition, fillIn(template.slice(0, end), reading)).length;
    offsets.set(filled, [...(offsets.get(filled) ?? []), end]);
  }
  const spans: Span[] = [];
  for (const value of values) {
    const starts = offsets.get(value.start);
    const start = starts?.find((each) => !/\p{M}/u.test(template.charAt(each)));
    const end = offsets.get(value.end)?.at(-1);
    if (start === undefined || end === undefined) return undefined;
    spans.push({ start, end });
  }
  return spans;
}
