import { expect } from 'chai';
import fc from 'fast-check';
import { findMatches } from '../../steps/matching/lookup';
import { readFeature } from '../../src/gherkin/feature';
import { removeSamples, Sample } from './support';

// Few words, so that names often collide. Some of them need care in code, in a table or in a pattern.
const WORDS = ['a', 'b', 'pay', '😀', 'caf\u00e9', "it's", '"', '`', '${x', '<v>', '#', '|', '1'];
const word = fc.constantFrom(...WORDS).map((text) => ({ name: text.replace('{', '\\{'), texts: [text] }));
const choice = fc.constantFrom(
  { name: 'cuke(s)', texts: ['cuke', 'cukes'] },
  { name: 'in/on', texts: ['in', 'on'] },
);
const parameter = fc.constantFrom(
  { name: '{int}', texts: ['1', '-22'] },
  { name: '{word}', texts: ['a', 'the\u0301', '😀', 'b\\c'] },
  { name: '{string}', texts: ['"a b"', "'😀'", '""', '"1 in 2"'] },
  { name: '{}', texts: ['pay', 'a b'] },
);
const words = fc.array(fc.oneof({ arbitrary: word, weight: 4 }, choice), { maxLength: 2 });
const parts = fc
  .tuple(word, fc.array(fc.tuple(parameter, words), { maxLength: 2 }))
  .map(([first, rest]) => [first, ...rest.flatMap(([one, after]) => [one, ...after])]);

const project = fc.record({
  definitions: fc.uniqueArray(parts, { minLength: 1, maxLength: 4, selector: nameOf }),
  uses: fc.array(
    fc.record({
      of: fc.nat(2),
      pick: fc.nat(3),
      column: fc.nat(4),
      form: fc.constantFrom('step', 'background', 'outline', 'code', 'template', 'sum'),
      callee: fc.constantFrom('given', 'step'),
      isMixed: fc.constantFrom(false, false, false, true),
    }),
    { minLength: 1, maxLength: 6 },
  ),
  newWords: fc.array(words, { minLength: 3, maxLength: 3 }),
  isForeign: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  mark: fc.constantFrom('', '\uFEFF'),
  keywords: fc.constantFrom(
    ['en', 'Feature', 'Background', 'Scenario Outline', 'Examples', 'Given '],
    ['fr', 'Fonctionnalité', 'Contexte', 'Plan du scénario', 'Exemples', 'Et '],
    ['em', '📚', '💤', '📖', '📓', '😐'],
  ),
});

function nameOf(all: { name: string }[]) {
  return all.map(({ name }) => name).join(' ');
}

/** Calls a step once for each text that the parts in its gaps have. */
function callsWithGaps(all, gaps, pick: number, form: string, callee: string) {
  const pieces = [''];
  const values = [];
  for (const [at, part] of all.entries()) {
    if (at > 0) pieces.push(`${pieces.pop()} `);
    if (gaps.includes(part)) {
      values.push(part.texts);
      pieces.push('');
    } else pieces.push(pieces.pop() + part.texts[pick % part.texts.length]);
  }
  // A text with no words of its own exists only in a run, where no rename can see it.
  if (!/[^ "]/.test(pieces.join(''))) return '';
  const inTemplate = (piece: string) => piece.replace(/[\\`$]/g, '\\$&');
  const text =
    form === 'template'
      ? `\`${pieces.map((piece, at) => (at > 0 ? `\${v[${at - 1}]}` : '') + inTemplate(piece)).join('')}\``
      : pieces
          .flatMap((piece, at) => [
            ...(at > 0 ? [`v[${at - 1}]`] : []),
            ...(piece ? [JSON.stringify(piece)] : []),
          ])
          .join(' + ');
  const rows = [0, 1, 2, 3].map((row) => values.map((texts) => texts[row % texts.length]));
  // The values are hidden from the rename, as those from a database would be.
  return `for (const v of JSON.parse(decodeURIComponent('${hidden(JSON.stringify(rows))}'))) ${callee}(${text});`;
}

function hidden(text: string) {
  return Buffer.from(text).toString('hex').replace(/../g, '%$&');
}

function filesOf({ definitions, uses, isForeign, lineEnd, mark, keywords }) {
  const [language, feature, background, outline, examples, given] = keywords;
  const lines = { background: [], step: [], outline: [], code: [] };
  for (const { of, pick, column, form, callee, isMixed } of uses) {
    const all = definitions[of % definitions.length];
    const texts = all.map((part) => part.texts[pick % part.texts.length]);
    if (form === 'code') lines.code.push(`/* 😀 */ given(${JSON.stringify(texts.join(' '))});`);
    else if (form === 'template' || form === 'sum') {
      const parameters = all.filter(({ name }) => name.startsWith('{'));
      const gaps = isMixed || parameters.length === 0 ? [all[column % all.length]] : parameters;
      lines.code.push(callsWithGaps(all, gaps, pick, form, callee));
    } else if (form === 'background') lines.background.push(given + texts.join(' '));
    else if (form === 'step') lines.step.push(`${outline}: S`, given + texts.join(' '));
    else {
      const at = column % all.length;
      const rows = all[at].texts.map((text) => `| ${text.replace(/[\\|]/g, '\\$&')} |`);
      lines.outline.push(
        `${outline}: O`,
        given + texts.with(at, '<v>').join(' '),
        `${examples}:`,
        '| v |',
        ...rows,
      );
    }
  }
  const steps = definitions.map((all, at) => {
    const name = JSON.stringify(nameOf(all));
    return isForeign
      ? `Given(${name}, function d${at}() {});`
      : `addSteps({ ${name}: function d${at}() {} });`;
  });
  const head = [`# language: ${language}`, `${feature}: F`, `${background}:`];
  return {
    'steps.js': mark + steps.join(lineEnd),
    'spec.js': mark + ["const { step } = require('fredastaire');", ...lines.code].join(lineEnd),
    'a.feature':
      mark +
      [
        ...head,
        ...lines.background,
        `${outline}: First`,
        `${given}zero`,
        ...lines.step,
        ...lines.outline,
      ].join(lineEnd),
  };
}

/** What a run would call for each step, and with what. This reads the files as a run does, not as the editor does. */
function callsOf(sample: Sample) {
  const inFeature = readFeature(sample.path('a.feature'), sample.isPlain).scenarios.flatMap(
    ({ steps }) => steps,
  );
  return [...[...inFeature, ...sample.declared].map(({ text }) => text), ...sample.called].map((text) =>
    findMatches(text)
      .map(({ definition, captures }) => JSON.stringify([definition.fn.name, captures?.({}) ?? []]))
      .sort(),
  );
}

describe('a rename', () => {
  afterEach(removeSamples);

  it('leaves every use with the same definition and values, or changes nothing', () => {
    const counts = { refused: 0, reworded: 0, templates: 0 };
    const holds = (input) => {
      const sample = new Sample(filesOf(input), input.isForeign);
      const before = callsOf(sample);
      const parameters = input.definitions[0].filter(({ name }) => name.startsWith('{'));
      const newName = nameOf([
        ...input.newWords[0],
        ...parameters.flatMap((each, at) => [each, ...input.newWords[at + 1]]),
      ]);
      let edits = [];
      try {
        ({ edits } = sample.ask.rename(...sample.at('steps.js', '"'), newName));
      } catch (error) {
        expect(error.message).to.match(/^This step cannot be renamed: .* Nothing was changed\.$/s);
        counts.refused++;
      }
      if (edits.length > 1) counts.reworded++;
      const templates = () =>
        String(sample.files['spec.js'])
          .match(/^for .*/gm)
          ?.join();
      const written = templates();
      sample.apply(edits);
      if (templates() !== written) counts.templates++;
      expect(callsOf(sample)).to.deep.equal(before);
      if (edits.length > 0) {
        expect(sample.ask.target(...sample.at('steps.js', '"')).definitions[0].name).to.equal(newName);
      }
      removeSamples();
    };
    const numRuns = Number(process.env.RENAMES ?? 300);
    fc.assert(fc.property(project, holds), { numRuns, seed: 1 });
    // Always refusing would satisfy the rule too.
    expect(counts.reworded).to.be.above(numRuns / 4);
    expect(counts.templates).to.be.above(numRuns / 20);
    expect(counts.refused).to.be.above(numRuns / 10);
  });
});
