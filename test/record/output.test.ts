import { expect } from 'chai';
import fc from 'fast-check';
import { MAX_ALL_OUTPUT, MAX_OUTPUT, Printed } from '../../src/record/output';
import { allTests, outputIn } from '../../src/record/walk';
import { story } from '../support/project';
import { report } from './support';

const textOf = (chunks: string[]) => {
  const printed = new Printed();
  for (const chunk of chunks) printed.add(chunk);
  return printed.toText();
};

describe('what tests print', () => {
  const ways = [
    ['serial', [], {}],
    ['under --parallel', ['--parallel', '--jobs', '2'], {}],
    ['on workers', [], { FREDASTAIRE_WORKERS: '2' }],
  ] as const;
  for (const [way, flags, env] of ways) {
    it(`is kept with its step or test, and still printed, ${way}`, async () => {
      const project = story(
        `'it says {word}': (word) => log(word), fails: () => { log('last words'); assert.fail(); }`,
        `const sinon = require('sinon'), saved = process.stdout.write;
        describe('shared', () => { given('it says hello'); it('a', () => { console.error('\\x1b[31m<b>\\x1b[0m ]]>'); log({ token: 'abc' }); }); });
        describe('stubbed', () => {
          beforeEach(() => { sinon.stub(process.stdout, 'write'); });
          it('b', () => { log('hidden'); const { args } = process.stdout.write; sinon.restore(); assert.equal(args[0][0], 'hidden\\n'); log('shown'); });
        });
        describe('replaced', () => {
          it('c', () => { process.stdout.write = saved; });
          it('d', (done) => { const euro = Buffer.from('€'); process.stdout.write(euro.subarray(0, 1)); process.stdout.write(euro.subarray(1)); process.stdout.write('0a', 'hex', done); });
        });
        describe('broken', () => { given('fails'); it('e', () => {}); });`,
        { 'test/b.feature': 'Feature: F\nScenario: f\nGiven it says one\nAnd it says two' },
      );
      const { record, junit, out } = await report(project, ['test/*', ...flags], env);
      const printed = allTests(record.root).map(({ test }) => [
        test.title,
        outputIn(test.attempts[0]?.steps ?? []),
      ]);
      expect(Object.fromEntries(printed), out).to.deep.equal({
        a: '<b> ]]>\n{ token: *** }\n',
        b: 'shown\n',
        c: '',
        d: '€\n',
        'Given fails': 'last words\n',
        e: '',
        f: 'one\ntwo\n',
      });
      expect(junit.cases[0]['system-out'][0]).to.include('Output:\nhello\n<b> ]]>\n{ token: *** }');
      expect(out).to.include('hello\n').and.include("{ token: 'abc' }").and.not.include('hidden');
    });
  }

  it('is no longer kept once a run has printed too much', async () => {
    const count = MAX_ALL_OUTPUT / MAX_OUTPUT + 1;
    const project = story(
      '',
      `process.stderr.write = () => true;
      for (let i = 0; i < ${count}; i++) it('t' + i, () => console.error('1'.repeat(${MAX_OUTPUT - 1})));`,
    );
    await project.mocha([], { env: { FREDASTAIRE_REPORT: 'r.xml' } });
    expect(project.read('r.xml').match(/printed too much/g)).to.have.length(1);
  });

  it('keeps its start and its end, and says how much is left out', () => {
    const sizes = fc.array(fc.integer({ min: 0, max: 30_000 }), { maxLength: 8 });
    const property = fc.property(sizes, (all) => {
      const chunks = all.map((size, at) => String(at).repeat(size));
      const whole = chunks.join('');
      const note = `\n… ${whole.length - MAX_OUTPUT} characters left out …\n`;
      const cut = whole.slice(0, MAX_OUTPUT / 2) + note + whole.slice(-MAX_OUTPUT / 2);
      return textOf(chunks) === (whole.length > MAX_OUTPUT ? cut : whole);
    });
    fc.assert(property, { seed: 21, numRuns: 50 });
  });

  it('is masked across writes, colour codes and the cut', () => {
    expect(textOf(['pass', 'word: \x1b[32m', 'hunter2\x1b[39m\n'])).to.equal('password: ***\n');
    for (const before of [15_000, 100_000]) {
      const text = textOf(['.'.repeat(before), '\npassword: hunter2\n', '.'.repeat(MAX_OUTPUT / 2 - 8)]);
      expect(text).to.include('left out').and.not.include('hunter2');
    }
  });
});
