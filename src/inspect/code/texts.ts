// The texts in code: strings, template literals, and sums such as `'a ' + n + ' b'`.
import type { Node } from '@babel/types';
import { escapeInvisible } from '../../../steps/matching/characters';
import type { Range } from '../editing/types';
import { GAP } from '../templates/gaps';
import { unwrapped } from './tree';

/** A place for fixed words. */
export interface Slot {
  range: Range;
  quote: string;
  /** Set at an end of a sum that has no string yet. */
  end?: 'first' | 'last';
}

export interface CodeText {
  /** Its value, with a `GAP` for each part that is computed. */
  value: string;
  /** For a message: `I add ${n} bolts`. */
  shown: string;
  /** Inside the quotes, unless it is a sum. */
  range: Range;
  /** The places of the words before, between and after the gaps. */
  slots: Slot[][];
}

/** The text of a file, and the range between two of its offsets. */
export interface Source {
  text: string;
  rangeOf(start: number, end: number): Range;
}

type Part = { words: string; slot: Slot } | { computed: Node };

/** Undefined for an expression that is no text, as far as its syntax tells. */
export function readText(written: Node, source: Source): CodeText | undefined {
  const node = unwrapped(written);
  const parts = partsOf(node, source);
  if (!parts) return undefined;
  const [start, end] = [node.start!, node.end!];
  const range = isSum(node) ? source.rangeOf(start, end) : source.rangeOf(start + 1, end - 1);
  const text: CodeText = { value: '', shown: '', range, slots: [[]] };
  for (const part of parts) {
    if ('words' in part) {
      text.value += part.words;
      text.shown += part.words;
      text.slots.at(-1)!.push(part.slot);
    } else {
      const code = source.text.slice(part.computed.start!, part.computed.end!);
      text.value += GAP;
      text.shown += `\${${code.replace(/\s+/g, ' ')}}`;
      text.slots.push([]);
    }
  }
  const [first, last] = [parts[0]!, parts.at(-1)!];
  // A string before `1 + 2 + ' b'` would turn 3 into 12.
  if ('computed' in first && !isSum(first.computed)) {
    text.slots[0]!.push({ range: source.rangeOf(start, start), quote: "'", end: 'first' });
  }
  if ('computed' in last) {
    text.slots.at(-1)!.push({ range: source.rangeOf(end, end), quote: "'", end: 'last' });
  }
  return text;
}

export function isSum(node: Node | undefined): node is Extract<Node, { type: 'BinaryExpression' }> {
  return node?.type === 'BinaryExpression' && node.operator === '+';
}

function partsOf(node: Node, source: Source): Part[] | undefined {
  const fixed = (words: string, start: number, end: number): Part => ({
    words,
    slot: { range: source.rangeOf(start, end), quote: source.text.charAt(node.start!) },
  });
  if (node.type === 'StringLiteral') return [fixed(node.value, node.start! + 1, node.end! - 1)];
  if (node.type === 'TemplateLiteral') {
    return node.quasis.flatMap(({ value, start, end }, at) => {
      const computed = node.expressions[at];
      return [fixed(value.cooked ?? value.raw, start!, end!), ...(computed ? [{ computed }] : [])];
    });
  }
  if (!isSum(node)) return undefined;
  // A loop, since generated code may add thousands of strings.
  const sums = [node];
  for (const { left } of sums) if (isSum(left)) sums.push(left);
  let parts = partsOf(sums.at(-1)!.left, source);
  for (const { left, right } of sums.reverse()) {
    const added = partsOf(right, source);
    // Up to its first string, a sum may be one of numbers.
    if (parts ?? added) (parts ??= [{ computed: left }]).push(...(added ?? [{ computed: right }]));
  }
  return parts;
}

/** The edits that give a text another value with as many gaps. Undefined if some words have no place to go. */
export function rewriteText(text: CodeText, value: string): { range: Range; newText: string }[] | undefined {
  const before = text.value.split(GAP);
  const edits: { range: Range; newText: string }[] = [];
  for (const [at, words] of value.split(GAP).entries()) {
    if (words === before[at]) continue;
    const [slot, ...others] = text.slots[at] ?? [];
    if (!slot) return undefined;
    const code = escapeFor(slot.quote, words);
    const newText = slot.end ? { first: `'${code}' + `, last: ` + '${code}'` }[slot.end] : code;
    edits.push({ range: slot.range, newText }, ...others.map(({ range }) => ({ range, newText: '' })));
  }
  return edits;
}

/** A text as it must stand between these quotes in code. With no quote it is for a feature, and stays as it is. */
export function escapeFor(quote: string | undefined, text: string): string {
  if (!quote) return text;
  const special = quote === '`' ? /[\\`]|\$(?=\{)/g : new RegExp(`[\\\\${quote}]`, 'g');
  return escapeInvisible(text.replace(special, '\\$&'));
}

/** The quote of a text that is one string with no gap. */
export function quoteOf({ slots }: CodeText): string | undefined {
  const [slot, other] = slots.flat();
  return other ? undefined : slot?.quote;
}
