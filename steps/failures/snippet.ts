import { escapeInvisible, withPlainSpaces } from '../matching/characters';
import { isPattern } from '../registry/parameter-types';
import type { StepUse } from '../use';

/** Stands in a text for a value that is not known, such as that of a `${…}`. Unicode keeps it for a program's inner use. */
export const GAP = '\uFDD0';

// A number or a quoted text that stands as a word of its own, or a gap.
const VALUE =
  /(?<=^|[\s([:=,$€£#])(?:-?\d+|-?\d*\.\d+|"[^"\\]*"|'[^'\\]*')(?=$|[\s)\]%;:!?]|[.,](?!\d))|\uFDD0/g;
const NAMES = { int: 'count', float: 'number', string: 'text', '': 'value' };
const BODY = "throw new Error('This step is not written yet');";

/** The name of a definition that accepts a text, with its numbers and quoted parts as parameters. */
export function suggestName(text: string): { name: string; parameters: string[] } {
  const parameters: string[] = [];
  const counts = { int: 0, float: 0, string: 0, '': 0 };
  let name = '';
  let end = 0;
  for (const { 0: value, index } of text.matchAll(VALUE)) {
    const type = typeOf(value);
    name += `${escapePattern(text.slice(end, index))}{${type}}`;
    end = index + value.length;
    counts[type]++;
    parameters.push(counts[type] > 1 ? `${NAMES[type]}${counts[type]}` : NAMES[type]);
  }
  return { name: parameters.length > 0 ? name + escapePattern(text.slice(end)) : text, parameters };
}

/** The call that defines these texts, as code to paste. Each step throws, so that pasting alone passes nothing. */
export function snippet(uses: Pick<StepUse, 'text' | 'data'>[]): string {
  const entries = new Map<string, string>();
  const calls = new Set<string>();
  for (const { text, data } of uses) {
    const { name, parameters } = suggestName(withPlainSpaces(text.normalize()));
    const head = `(${(data === undefined ? parameters : [...parameters, 'data']).join(', ')}) => {`;
    if (parameters.length === 0 && isPattern(name)) {
      // As a name, a text such as `a {int}` would be a pattern, and would not accept itself.
      const regexp = new RegExp(`^${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`);
      calls.add(`addSteps(${escapeInvisible(String(regexp))}, ${head}\n  ${BODY}\n});`);
    } else {
      const key = name === '__proto__' ? `[${quote(name)}]` : quote(name);
      entries.set(name, `  ${key}: ${head}\n    ${BODY}\n  },\n`);
    }
  }
  const named = entries.size > 0 ? [`addSteps({\n${[...entries.values()].join('')}});`] : [];
  return [...named, ...calls].join('\n');
}

function typeOf(value: string): keyof typeof NAMES {
  if (value === GAP) return '';
  if (/^["']/.test(value)) return 'string';
  return value.includes('.') ? 'float' : 'int';
}

export function escapePattern(text: string): string {
  return text.replace(/[\\(){}/]/g, '\\$&');
}

const QUOTES: Record<string, string> = { '\\"': '"', "'": "\\'" };

export function quote(text: string): string {
  const escaped = escapeInvisible(JSON.stringify(text).slice(1, -1));
  return `'${escaped.replace(/\\.|'/g, (found) => QUOTES[found] ?? found)}'`;
}
