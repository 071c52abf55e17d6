import { expect } from 'chai';
import fc from 'fast-check';
import { addSteps, clearSteps } from '../../steps';
import { findMatches } from '../../steps/matching/lookup';
import { GAP } from '../../src/inspect/templates/gaps';
import { definitionsFor } from '../../src/inspect/templates/lookup';
import { removeSamples, Sample } from './support';

const IMPORT = "const { step } = require('fredastaire');\n";

describe('a step whose text is a template', () => {
  afterEach(removeSamples);
  const sampleOf = (names: string[], text: string) =>
    new Sample({
      'steps.js': `defineParameterType({ name: 'colour', regexp: /red|blue/ });\n${names.map((name) => `addSteps(${name}, f);`).join('\n')}`,
      'a.js': `${IMPORT}() => step(${text});`,
    });
  const messagesOf = (sample: Sample, name: string) =>
    sample.ask.problems(sample.path(name)).map(({ message }) => message);

  const MATCHES: [name: string, text: string, canMatch: boolean][] = [
    ["'I add {int} bolts'", '`I add ${n} bolts`', true],
    ["'I add {int} bolts'", "'I add ' + n + ' bolts'", true],
    ["'I add {int} bolts'", '`I add ${n} nuts`', false],
    ["'I add {int} bolts'", "'I put ' + n", false],
    ["'I add {int} bolts'", '`I add ${n} big bolts`', false],
    ["'I add {int} bolts'", '`I ${verb} 3 bolts`', true],
    ["'I add {int} bolt(s)'", '`I add ${n} bolt${s}`', true],
    ["'I add no bolts'", '`I add ${n} bolts`', true],
    ["'{word} pays {float}'", '`${who} pays 1.${cents}`', true],
    ["'{word} pays {float}'", '`the ${who} pays ${n}`', false],
    ["'I say {string}'", '`I say "${a}" twice`', false],
    ["'I say {string} to {string}'", '`I say "${a}"`', true],
    ["'a {colour} door'", '`a bl${a} door`', true],
    ["'a {colour} door'", '`a gr${a} door`', false],
    ["'caf\u00e9 {int}'", '`cafe\u0301\u00a0${n}`', true],
    ['/^I wait (\\d+) ms$/i', '`i WAIT ${n} ms`', true],
    ['/^I wait (\\d+) ms$/', '`I wait ${n} s`', false],
    ['/wait (\\d+)/', '`I wait ${n} s`', true],
    ['/^go (\\d)$|^run$/', '`go ${n}`', true],
    ['/^go (\\d)$|^run$/', '`went ${n}`', false],
    ['() => undefined', '`any ${thing}`', true],
    ["'bad {int} ('", '`bad ${n} (`', false],
  ];
  for (const [name, text, canMatch] of MATCHES) {
    it(`${text} is ${canMatch ? 'a use of' : 'undefined beside'} ${name}`, () => {
      const sample = sampleOf([name], text);
      expect(messagesOf(sample, 'a.js').map((message) => message.slice(0, 9))).to.deep.equal(
        canMatch ? [] : ['Undefined'],
      );
      expect(messagesOf(sample, 'steps.js')).to.have.length(canMatch ? 0 : 1);
    });
  }

  it('is never undefined if some values make it match', () => {
    const atom = fc.constantFrom(
      ...String.raw`a b . \d \w \s \b \. [ab] [^a] 😀 " (a|b1) (?:a|) (?=a) (?!b) (?<=a) (a+b)`.split(' '),
      ' ',
    );
    const quantifier = fc.constantFrom('', '', '', '', '?', '*', '+', '*?', '{2}', '{0,2}', '|', '$', '\\1');
    const regexp = fc
      .tuple(
        fc.constantFrom('', '^'),
        fc.array(fc.tuple(atom, quantifier), { maxLength: 4 }),
        fc.constantFrom('', '$'),
      )
      .map((parts) => parts.flat(2).join(''));
    const text = fc
      .array(fc.constantFrom('a', 'b', 'A', '1', ' ', '.', '"', '😀', '\n'), { maxLength: 2 })
      .map((all) => all.join(''));
    const flags = fc.constantFrom('', 'i', 'u', 's', 'm', 'y');
    let matched = 0;
    const holds = (source: string, flag: string, [a, b, c, d, e]: string[]) => {
      clearSteps();
      try {
        addSteps(new RegExp(source, flag), () => {});
      } catch {
        return;
      }
      if (findMatches(a + b + c + d + e).length === 0) return;
      matched++;
      expect(definitionsFor(a + GAP + c + GAP + e)).to.have.length(1);
      expect(definitionsFor(a + b + GAP + d + e)).to.have.length(1);
    };
    const numRuns = Number(process.env.RENAMES ?? 200) * 25;
    fc.assert(fc.property(regexp, flags, fc.array(text, { minLength: 5, maxLength: 5 }), holds), {
      numRuns,
      seed: 1,
    });
    expect(matched).to.be.above(numRuns / 10);
  });

  it('is shown as it is written, with advice and a definition to add', () => {
    const sample = sampleOf(["'I add {int} bolts'"], '`I ad ${count + 1} bolts`');
    expect(messagesOf(sample, 'a.js')[0]).to.match(
      /^Undefined step "I ad \$\{count \+ 1\} bolts"\nDid you mean:\n {2}"I add/,
    );
    const [file, position] = sample.at('a.js', 'I ad');
    sample.apply(sample.ask.fixes(file, { start: position, end: position }).map(({ edit }) => edit));
    expect(sample.files['steps.js']).to.include("'I ad {} bolts'");
    expect(messagesOf(sample, 'a.js')).to.deep.equal([]);
  });

  it('leads to its definition from its words, and not from the code in a gap', () => {
    const sample = sampleOf(["'{word} pays {int}'", "'I say {}'"], '`${who} pays ${sum}`');
    expect(sample.ask.target(...sample.at('a.js', ' pa')).definitions.map(({ name }) => name)).to.deep.equal([
      '{word} pays {int}',
    ]);
    expect(sample.ask.target(...sample.at('a.js', '{su'))).to.equal(undefined);
    expect(
      sample.ask.references(...sample.at('steps.js', ' pa'), false).map(({ file }) => file),
    ).to.deep.equal([sample.path('a.js')]);
  });

  const renamed = (names: string[], text: string, newName: string) => {
    const sample = sampleOf(names, text);
    sample.apply(sample.ask.rename(...sample.at('steps.js', `addSteps(${names[0][0]}`), newName).edits);
    return sample.files['a.js'];
  };
  const BOLTS = "'I add {int} bolts'";
  const REWORDED: [names: string[], text: string, newName: string, expected: string][] = [
    [[BOLTS, "'I add {int} nuts'"], '`I add ${n} bolts`', '{int} `bolts` go in', '`${n} \\`bolts\\` go in`'],
    [[BOLTS], '`I add 1${f(`I ${n}`)} bolts`', 'I add {int} bolt(s)', '`I add 1${f(`I ${n}`)} bolts`'],
    [[BOLTS], `"I add " + (n + 1) + ' bolts'`, "it's {int} o'clock", `"it's " + (n + 1) + ' o\\'clock'`],
    [[BOLTS], "'I add 3 ' + 'bolts'", 'I fit {int}', "'I fit 3' + ''"],
    [[BOLTS], "n ? `I add ${n} bolts` : 'I add 0 bolts'", 'fit {int}', "n ? `fit ${n}` : 'fit 0'"],
    [
      ["'{word} pays {int}'", "'I say {string}'"],
      "who + ' pays ' + (n)",
      'so {word} owes {int} now',
      "'so ' + who + ' owes ' + (n) + ' now'",
    ],
    [
      ["'I type {string}'", "'I type {string} in {string}'"],
      '`I type "${text}"`',
      'I enter {string}',
      '`I enter "${text}"`',
    ],
    [
      ["'{int} is in/on {word}'"],
      '`${n} is on top`',
      '{int} lies inside/upon {word}',
      '`${n} lies upon top`',
    ],
    [['/^I wait (\\d+) ms$/'], '`I wait ${n} ms`', '/^(\\d+) ms pass$/', '`${n} ms pass`'],
  ];
  for (const [names, text, newName, expected] of REWORDED) {
    it(`${text} is reworded by ${newName}`, () => {
      expect(renamed(names, text, newName)).to.equal(`${IMPORT}() => step(${expected});`);
    });
  }

  const REFUSED: [names: string[], text: string, newName: string, reason: string][] = [
    [[BOLTS], '`I ${verb} 3 bolts`', 'fit {int}', 'some words of the step at a.js:2 may come from a ${…}'],
    [["'{} to {}'"], '`${a} to ${b}`', '{} into {}', 'may come from a ${…}'],
    [["'{int} to {int}'"], '`${a} to ${b}`', '{int}{int}', 'a.js:2 would get other values'],
    [[BOLTS, "'I add no bolts'"], '`I add ${n} bolts`', 'fit {int}', 'a.js:2 may stand for "I add no bolts"'],
    [[BOLTS, '() => undefined'], '`I add ${n} bolts`', 'fit {int}', 'a.js:2 may stand for'],
    [[BOLTS, "'fit 9'"], '`I add ${n} bolts`', 'fit {int}', 'a.js:2 would match other definitions'],
    [["'{int} bolts'"], "a + b + ' bolts'", 'fit {int}', 'the sum at a.js:2 has no string'],
  ];
  for (const [names, text, newName, reason] of REFUSED) {
    it(`${text} is not reworded by ${newName}: ${reason}`, () => {
      expect(() => renamed(names, text, newName)).to.throw(reason);
    });
  }

  it('is reworded in a keyword, whether or not loading reaches it', () => {
    const spec = (text: string) =>
      `for (const n of [1, 2]) given('a').and(\`${text}\`);\n(n) => thus(\`${text}\`);`;
    const sample = new Sample({
      'steps.js': `addSteps({ a: f, ${BOLTS}: f });`,
      'a.js': spec('I add ${n} bolts'),
    });
    sample.apply(sample.ask.rename(...sample.at('a.js', 'I add'), 'fit {int}').edits);
    expect(sample.files['a.js']).to.equal(spec('fit ${n}'));
  });

  it('is reworded in a method that loading shows to be ours', () => {
    const spec = (text: string) => `const start = () => given('a');\nstart().and(\`${text}\`);`;
    const sample = new Sample({
      'steps.js': `addSteps({ a: f, ${BOLTS}: f });`,
      'a.js': spec('I add ${1} bolts'),
    });
    sample.apply(sample.ask.rename(...sample.at('a.js', 'I add'), 'fit {int}').edits);
    expect(sample.files['a.js']).to.equal(spec('fit ${1}'));
  });

  it('is not reworded if another run may have another definition for it', () => {
    const sample = new Sample({
      'steps.js': `addSteps(${BOLTS}, f);\n(n) => step(\`I add \${n} bolts\`);`,
      'other/api.js': 'Given(/^I add (\\d+) bolts?$/, f);',
    });
    expect(() => sample.ask.rename(...sample.at('steps.js', 'I add'), 'fit {int}')).to.throw(
      'other/api.js:1 is not loaded',
    );
  });
});
