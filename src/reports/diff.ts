import { diffArrays } from 'diff/lib/diff/array.js';

/** `gap` stands for equal lines that are left out. As in Mocha, `-` is what was found and `+` what was expected. */
export interface DiffLine {
  sign: ' ' | '-' | '+' | 'gap';
  text: string;
}

interface Sides {
  actual: string;
  expected: string;
}

const CONTEXT = 4;
/** With more changed lines than this, the two sides are shown whole, one after the other. */
const MAX_EDITS = 500;

export function diffLines({ actual, expected }: Sides): DiffLine[] {
  const found = actual.replaceAll('\r', '\\r').split('\n');
  const wanted = expected.replaceAll('\r', '\\r').split('\n');
  const changes = diffArrays(found, wanted, { maxEditLength: MAX_EDITS });
  if (!changes) return [...signed('-', found), ...signed('+', wanted)];
  return changes.flatMap(({ added, removed, value }, at) => {
    if (added || removed) return signed(added ? '+' : '-', value);
    const head = at === 0 ? 0 : CONTEXT;
    const tail = at === changes.length - 1 ? 0 : CONTEXT;
    const hidden = value.length - head - tail;
    if (hidden <= CONTEXT) return signed(' ', value);
    const gap: DiffLine = { sign: 'gap', text: `… ${hidden} equal lines` };
    return [...signed(' ', value.slice(0, head)), gap, ...signed(' ', value.slice(head + hidden))];
  });
}

/** Each line with its sign, below a legend. */
export function diffText(sides: Sides): string {
  const lines = diffLines(sides).map(({ sign, text }) => (sign === 'gap' ? text : `${sign} ${text}`));
  return ['+ expected - actual', '', ...lines].join('\n');
}

function signed(sign: DiffLine['sign'], lines: string[]): DiffLine[] {
  return lines.map((text) => ({ sign, text }));
}
