// A source file runs in two forms, bundled and imported. Their ranges differ by a character here and there, and
// Istanbul's merge then gives a branch that neither form ran the count of the function around it. So what is
// missed is worked out here: it is what every form missed.

interface Position {
  line: number;
  column: number;
}

type Ranges = Record<string, { loc: { start: Position; end: Position } }>;

/** A file in Istanbul's format, as c8 writes it: a statement for each line, and one count for each branch. */
export interface FileCoverage {
  s: Record<string, number>;
  branchMap: Ranges;
  b: Record<string, number[]>;
  fnMap: Ranges;
  f: Record<string, number>;
}

export interface Tally {
  total: number;
  /** The line of each that never ran. */
  missed: number[];
}

/** A stretch of text that never ran. */
interface Gap {
  line: number;
  start: number;
  end: number;
  isBranch: boolean;
}

/** A file that has no form never ran. */
export function combine(text: string, forms: FileCoverage[]): { lines: Tally; branches: Tally } {
  const lines = text.trimEnd().split('\n');
  const missedLines = [...lines.keys()].filter((at) => forms.every((form) => !form.s[at]));
  const [first = [], ...others] = forms.map((form) => gapsOf(form, lines));
  const missedBranches = others.reduce(common, first).filter((gap) => gap.isBranch);
  const taken = Math.max(0, ...forms.map((form) => Object.values(form.b).filter(([count]) => count).length));
  return {
    lines: { total: lines.length, missed: missedLines.map((at) => at + 1) },
    branches: { total: taken + missedBranches.length, missed: missedBranches.map((gap) => gap.line) },
  };
}

function gapsOf(form: FileCoverage, lines: string[]): Gap[] {
  const offsetOf = ({ line, column }: Position): number =>
    lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column);
  const gaps = (ranges: Ranges, hasRun: (key: string) => unknown, isBranch: boolean): Gap[] =>
    Object.entries(ranges)
      .filter(([key]) => !hasRun(key))
      .map(([, { loc }]) => ({
        line: loc.start.line,
        start: offsetOf(loc.start),
        end: offsetOf(loc.end),
        isBranch,
      }));
  return [
    ...gaps(form.branchMap, (key) => form.b[key]?.[0], true),
    ...gaps(form.fnMap, (key) => form.f[key], false),
  ];
}

/** Where two gaps meet, the shorter is what both forms missed. */
function common(some: Gap[], others: Gap[]): Gap[] {
  return some.flatMap((one) =>
    others.flatMap((other) => {
      const [short, long] = one.end - one.start <= other.end - other.start ? [one, other] : [other, one];
      const middle = (short.start + short.end) / 2;
      return long.start <= middle && middle <= long.end ? [short] : [];
    }),
  );
}
