import { expect } from 'chai';
import fc from 'fast-check';
import { parseFeature } from '../../src/gherkin/parse';
import { readFeatureLines } from '../../src/inspect/editing/feature-lines';
import { alignTables, coloursOf, outlineOf, TOKEN_TYPES } from '../../src/lsp/feature-requests';
import { readFailure } from '../../src/lsp/project';

const linesOf = (text: string) => readFeatureLines('a.feature', text);

function formatted(text: string) {
  const lines = text.split('\n');
  for (const { range, newText } of alignTables(linesOf(text))) lines[range.start.line] = newText;
  return lines.join('\n');
}

describe('a feature in the editor', () => {
  const FEATURE = `# language: de
@a @b # why
Funktionalität: F
  Regel: R
    Grundlage:
      Angenommen x
        """
        Szenario: no
        """

    @c
    Szenariogrundriss: S
      Wenn ich <n> habe
      Beispiele:
        | n |
`;

  it('has an outline', () => {
    const show = ({ name, range, children }) => [
      `${name} ${range.start.line}-${range.end.line}`,
      ...children.map(show),
    ];
    expect(outlineOf(linesOf(FEATURE)).map(show)).to.deep.equal([
      ['F 2-14', ['R 3-14', ['Grundlage 4-8'], ['S 11-14', ['Beispiele 13-14']]]],
    ]);
  });

  it('has colours, which never overlap', () => {
    const value = { start: { line: 12, character: 11 }, end: { line: 12, character: 18 } };
    const show = (values) => {
      const { data } = coloursOf(linesOf(FEATURE), values, TOKEN_TYPES);
      const tokens = [];
      for (let at = 0, line = 0, start = 0; at < data.length; at += 5) {
        line += data[at];
        start = data[at + 1] + (data[at] ? 0 : start);
        tokens.push(
          `${TOKEN_TYPES[data[at + 3]]} ${FEATURE.split('\n')[line].slice(start, start + data[at + 2])}`,
        );
      }
      return tokens;
    };
    expect(show([]).slice(0, 4)).to.deep.equal([
      'comment # language: de',
      'decorator @a',
      'decorator @b',
      'keyword Funktionalität:',
    ]);
    expect(show([])).to.include.members(['string Szenario: no', 'keyword Wenn', 'variable <n>']);
    expect(show([value]).slice(-3)).to.deep.equal([
      'keyword Wenn',
      'parameter ich <n>',
      'keyword Beispiele:',
    ]);
  });

  it('gets its tables aligned, but not a doc string or an open row', () => {
    const rest = '\n  | x | open\n"""\n|a|\n|bb|\n"""\nAnd b\n';
    expect(formatted(`Given a\n  |a|b|\n# note\n|日本|👩‍🔬|\n    | e\u0301\\|| |${rest}|c|`)).to.equal(
      `Given a\n  | a    | b  |\n# note\n  | 日本 | 👩‍🔬 |\n  | e\u0301\\|  |    |${rest}| c |`,
    );
  });

  it('keeps the values of its tables when they are aligned', () => {
    const cell = fc.array(
      fc.constantFrom('a', ' ', '\t', '\\|', '\\\\', '\\n', '\\ ', '\u00a0', '\u3000', '😀'),
      { maxLength: 4 },
    );
    const valuesOf = (text: string) =>
      parseFeature('a.feature', false, { text }).pickles[0].steps[0].argument.dataTable.rows.map(
        ({ cells }) => cells,
      );
    const holds = (rows: string[][][]) => {
      const text = `Feature: F\nScenario: S\nGiven a\n${rows.map((row) => `|${row.map((each) => each.join('')).join('|')}|`).join('\n')}`;
      expect(valuesOf(formatted(text))).to.deep.equal(valuesOf(text));
      expect(alignTables(linesOf(formatted(text)))).to.deep.equal([]);
    };
    fc.assert(fc.property(fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 3 }), holds), {
      seed: 1,
    });
  });
});

describe('a failed load', () => {
  const OUTPUTS: [string, number][] = [
    [
      `noise\n Exception during run: Error: no\n    at x (/gone/a.js:1:1)\n    at file://${__filename}:7:3`,
      6,
    ],
    ["\u001b[31m✖ ERROR:\u001b[0m TSError\nfeatures.test.ts(3,5): error TS2304: Cannot find name 'x'.", 2],
    [`${__filename}:4\n  }\n  ^\nSyntaxError: Unexpected token\n\nNode.js v20.0.0`, 3],
    [
      ` Exception during run: SyntaxError[ @${__filename} ]: Unexpected token\n    at x (node:a:1:1) {\n noise }`,
      0,
    ],
    [
      `node:internal/noise:1\n  noise();\n  ^\nError: Transform failed\n${__filename}:2:16: ERROR: Unexpected`,
      1,
    ],
  ];
  for (const [output, line] of OUTPUTS) {
    it(`is found on line ${line + 1}`, () => {
      const failure = readFailure(output, __dirname, 'suspect');
      expect(failure).to.include({ file: __filename, line });
      expect(failure.message).not.to.match(/noise| at |Node\.js/);
    });
  }
});
