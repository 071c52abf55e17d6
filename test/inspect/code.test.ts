import { expect } from 'chai';
import { removeSamples, Sample } from './support';

describe('a call of a step in code', () => {
  afterEach(removeSamples);
  const STEPS = "addSteps({ 'pay {int}': f });";
  const IMPORT = "import { step } from 'fredastaire';";
  const rename = (sample: Sample) =>
    sample.apply(sample.ask.rename(...sample.at('steps.js', 'pay'), 'owe {int}').edits);

  const FOUND = [
    ['a.mjs', "import { step as run } from 'fredastaire'; await run(TEXT);"],
    ['a.mjs', "import * as all from 'fredastaire'; all.step(TEXT); all['step']?.(TEXT);"],
    ['a.mjs', "import all from 'fredastaire/steps'; const { step: run } = all; run(TEXT);"],
    ['a.mjs', "import { given as say } from 'fredastaire'; const chain = say(TEXT); chain.and(TEXT);"],
    ['a.cjs', "var all = require('fredastaire'); (0, all.step)(TEXT); if (all) return;"],
    ['a.cjs', "require('fredastaire').default.step(TEXT);"],
    ['a.cts', "import all = require('fredastaire'); const run = all.step; run!(TEXT as string);"],
    ['a.ts', `${IMPORT} const sum = <number>(await step<number>(TEXT));`],
    ['a.ts', `${IMPORT} @a.b().c export class A { constructor(@inject() private b: B) { step(TEXT); } }`],
    ['a.ts', `${IMPORT} export @tag class A { @tag accessor b = step(TEXT); }`],
    ['a.tsx', `${IMPORT} const a = <T,>(b: T) => <p onClick={() => step(TEXT)}>Don't step('pay 1')</p>;`],
    ['a.mjs', `${IMPORT} function a(step) {} { const step = 1; } try {} catch ({ step }) {} step(TEXT);`],
  ];
  for (const [name, code] of FOUND) {
    it(`is renamed in ${code}`, () => {
      const file = `other/${name}`;
      const sample = new Sample({ 'steps.js': STEPS, [file]: code.replaceAll('TEXT', '`pay ${n}`') });
      rename(sample);
      expect(sample.files[file]).to.equal(code.replaceAll('TEXT', '`owe ${n}`'));
    });
  }

  const SHADOWED = [
    "([{ step = f }]) => step('other');",
    "() => { step('other'); if (f) { var step = f; } };",
    "(function step() { step('other'); });",
    "() => { let run = step; run = f; run('other'); };",
    "() => { const a = b, b = a; a('other'); };",
  ];
  for (const code of SHADOWED) {
    it(`is not ours in ${code}`, () => {
      const sample = new Sample({
        'a.js': `const { step } = require('fredastaire');\n${code}\n() => step('ours');`,
      });
      expect(sample.ask.problems(sample.path('a.js')).map(({ range }) => range.start.line)).to.deep.equal([
        2,
      ]);
    });
  }

  it('is a use and gets completion, but no diagnostic, while its file has a syntax error', () => {
    const sample = new Sample({ 'steps.js': STEPS, 'a.js': "const { step } = require('fredastaire');" });
    sample.files['a.js'] += "\nasync (n) => { step(`pay ${n}`); if (\nstep('pa'; step(`${";
    sample.ask.setText(sample.path('a.js'), String(sample.files['a.js']));
    expect(sample.ask.problems(sample.path('a.js'))).to.deep.equal([]);
    expect(sample.ask.problems(sample.path('steps.js'))).to.deep.equal([]);
    expect(sample.ask.completions(...sample.at('a.js', "'pa"))[0].range).to.deep.equal({
      start: { line: 2, character: 6 },
      end: { line: 2, character: 8 },
    });
  });
});
