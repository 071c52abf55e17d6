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
      form: fc.constantFrom('step', 'background', 'outline', 'code'),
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

function filesOf({ definitions, uses, isForeign, lineEnd, mark, keywords }) {
  const [language, feature, background, outline, examples, given] = keywords;
  const lines = { background: [], step: [], outline: [], code: [] };
  for (const { of, pick, column, form } of uses) {
    const all = definitions[of % definitions.length];
    const texts = all.map((part) => part.texts[pick % part.texts.length]);
    if (form === 'code') lines.code.push(`/* 😀 */ given(${JSON.stringify(texts.join(' '))});`);
    else if (form === 'background') lines.background.push(given + texts.join(' '));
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
    'spec.js': mark + lines.code.join(lineEnd),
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
  return [...inFeature, ...sample.declared].map(({ text }) =>
    findMatches(text)
      .map(({ definition, captures }) => JSON.stringify([definition.fn.name, captures?.({}) ?? []]))
      .sort(),
  );
}

describe('a rename', () => {
  afterEach(removeSamples);

  it('leaves every use with the same definition and values, or changes nothing', () => {
    const counts = { refused: 0, reworded: 0 };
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
      sample.apply(edits);
      expect(callsOf(sample)).to.deep.equal(before);
      if (edits.length > 0) {
        expect(sample.ask.target(...sample.at('steps.js', '"')).definitions[0].name).to.equal(newName);
      }
      removeSamples();
    };
    const numRuns = Number(process.env.RENAMES ?? 200);
    fc.assert(fc.property(project, holds), { numRuns, seed: 1 });
    // Always refusing would satisfy the rule too.
    expect(counts.reworded).to.be.above(numRuns / 4);
    expect(counts.refused).to.be.above(numRuns / 10);
  });
});
