// A definition's name taken apart, so that a text for it can be written: for completion, a quick fix or a rename.
import type { Node } from '@cucumber/cucumber-expressions';
import { syntaxOf } from '../../../steps/matching/patterns';
import { isPattern } from '../../../steps/registry/parameter-types';
import type { Definition } from '../../../steps/registry/store';

/** Fixed words have one spelling, and `cuke(s)` or `in/on` has several. A parameter is as the name has it: `{int}`. */
export type Part = { spellings: string[] } | { parameter: string };
export type Wording = Part[];

const known = new WeakMap<Definition, Wording | undefined>();

/** Undefined for a matcher function, and for a pattern that is not well formed or is too intricate. */
export function wordingOf(definition: Definition): Wording | undefined {
  if (!known.has(definition)) known.set(definition, readWording(definition));
  return known.get(definition);
}

function readWording({ matcher, foreign }: Definition): Wording | undefined {
  if (typeof matcher === 'function') return undefined;
  if (typeof matcher === 'object') return regExpWording(matcher.source);
  if (!foreign && !isPattern(matcher)) return [{ spellings: [matcher] }];
  // Most names have no syntax but their parameters, and are spared the parser.
  if (!/[(){}/\\]/.test(matcher.replace(/\{\w*\}/g, ''))) {
    const pieces = matcher.split(/(\{\w*\})/);
    return joined(pieces.map((piece, at) => (at % 2 ? { parameter: piece } : { spellings: [piece] })));
  }
  try {
    return joined((syntaxOf(matcher).nodes ?? []).map(partOf));
  } catch {
    return undefined;
  }
}

function partOf(node: Node): Part {
  return String(node.type) === 'PARAMETER_NODE'
    ? { parameter: `{${node.text()}}` }
    : { spellings: spellingsOf(node) };
}

function spellingsOf(node: Node): string[] {
  const inner = (node.nodes ?? []).map(spellingsOf);
  switch (String(node.type)) {
    case 'OPTIONAL_NODE':
      return ['', node.text()];
    case 'ALTERNATION_NODE':
      return inner.flat();
    case 'ALTERNATIVE_NODE':
      return inner.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => head + tail)), ['']);
    default:
      return [node.text()];
  }
}

const ATOM = /\\[pPu]\{[^}]*\}|\\u[\da-f]{4}|\\x[\da-f]{2}|\\.|\[(?:\\.|[^\\\]])*\]|\{[\d,]+\}|./gisu;
const PLAIN = /^(?:[^\\^$.?*+()[\]{}|]|\\\W)*$/;

/** Whatever is more than plain words counts as a parameter, whether it captures or not. */
function regExpWording(source: string): Wording | undefined {
  // A reference to a group would be to another group once the parts are taken apart.
  if (/\\[1-9k]/.test(source)) return undefined;
  const atoms: string[] = [];
  let depth = 0;
  for (const [token] of source.matchAll(ATOM)) {
    if (depth === 0 && token === '|') return undefined;
    atoms.push(depth > 0 || /^[?*+]$|^\{\d/.test(token) ? atoms.pop() + token : token);
    if (token === '(') depth++;
    if (token === ')') depth--;
  }
  const parts = atoms
    .filter((atom) => atom !== '^' && atom !== '$')
    .map((atom): Part => {
      const [, grouped, single = '', optional] = /^(?:\(\?:(.*)\)|(\\?.))(\?)?$/su.exec(atom) ?? [];
      const choices = grouped?.split('|') ?? [single];
      if (!(grouped ?? single) || !choices.every((choice) => PLAIN.test(choice))) return { parameter: atom };
      const spellings = choices.map((choice) => choice.replace(/\\(.)/g, '$1'));
      return { spellings: optional ? ['', ...spellings] : spellings };
    });
  return joined(parts);
}

function joined(parts: Part[]): Wording {
  const wording: Wording = [];
  for (const part of parts) {
    const [last, next] = [fixedText(wording.at(-1)), fixedText(part)];
    if (last !== undefined && next !== undefined) wording[wording.length - 1] = { spellings: [last + next] };
    else if (next !== '') wording.push(part);
  }
  return wording;
}

/** Undefined for a parameter, and for a choice of words. */
export function fixedText(part: Part | undefined): string | undefined {
  return part && 'spellings' in part && part.spellings.length === 1 ? part.spellings[0] : undefined;
}

export function parametersIn(wording: Wording): string[] {
  return wording.flatMap((part) => ('parameter' in part ? part.parameter : []));
}

/** A choice of words, and the one that a text has. */
export interface Choice {
  spellings: string[];
  taken: number;
}

/**
 * A text for a wording. Where it has a choice of words, the result stays close to an earlier text.
 *
 * @param choices what the earlier text took, if it was one of another wording
 */
export function writeText(
  wording: Wording,
  values: string[],
  earlier: string,
  choices: Choice[] = [],
): string {
  const [valuesLeft, choicesLeft] = [[...values], [...choices]];
  let text = '';
  for (const part of wording) {
    if ('parameter' in part) text += valuesLeft.shift() ?? part.parameter;
    else text += fixedText(part) ?? choose(part.spellings, text, earlier, choicesLeft);
  }
  return text;
}

function choose(spellings: string[], before: string, earlier: string, choices: Choice[]): string {
  const same = choices.findIndex((choice) => choice.spellings.join('/') === spellings.join('/'));
  if (same >= 0) return spellings[choices.splice(same, 1)[0]!.taken]!;
  const stem = before.slice(before.lastIndexOf(' ') + 1);
  const isThere = (spelling: string): boolean => ` ${earlier} `.includes(` ${(stem + spelling).trim()} `);
  const byRank = spellings[choices.shift()?.taken ?? 0];
  return spellings.findLast(isThere) ?? byRank ?? spellings[0]!;
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}
