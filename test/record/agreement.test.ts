import { expect } from 'chai';
import fc from 'fast-check';
import { allTests } from '../../src/record/walk';
import { Project, script } from '../support/project';
import { report } from './support';

const RUNS = Number(process.env.REPORT_RUNS ?? 6);

const STEPS = `addSteps({
  passes: () => attach('note', 'text'),
  nests: () => step('passes'),
  skips() { this.skip(); },
  throws: () => assert.deepStrictEqual([1], [2]),
  rejects: () => Promise.reject(null),
  'times out'() { this.timeout(5); return new Promise(() => {}); },
  crashes: () => new Promise(() => setImmediate(() => assert.fail('uncaught'))),
  'leaves a mess': () => { cleanup(() => assert.fail('clean-up')); },
  'handles badly': () => { onFailure(() => assert.fail('handler')); },
  flickers: () => assert(current.attempt > 1),
});`;
const SOUND = ['passes', 'nests'];
const FAULTS = [
  'skips',
  'throws',
  'rejects',
  'times out',
  'crashes',
  'leaves a mess',
  'handles badly',
  'flickers',
  'unknown',
];

/** Files of suites and scenarios. `$` stands where each test gets a number of its own. */
function filesOf(faults: string[]) {
  const text = fc.oneof({ arbitrary: fc.constantFrom(...SOUND), weight: 3 }, fc.constantFrom(...faults));
  const some = <T>(each: fc.Arbitrary<T>, maxLength: number, minLength = 0) =>
    fc.array(each, { minLength, maxLength }).map((all) => all.join('\n'));
  const written = (...forms: string[]) =>
    fc.tuple(fc.constantFrom(...forms), text).map(([form, step]) => form.replace('%', step));
  const hooks = ['before', 'beforeEach', 'afterEach', 'after'].map((name) => `${name}(() => step('%'));`);
  const setUp = some(written(`given('%');`, `when('%');`, `this.retries(1);`, ...hooks), 3);
  const tests = some(
    written(`it('t$', () => step('%'));`, `it.failing('t$', () => step('%'));`, `it('t$');`),
    3,
    1,
  );
  const suite = (inside: fc.Arbitrary<string>) =>
    fc
      .tuple(fc.constantFrom('describe', 'describe.isolated'), setUp, tests, inside)
      .map(([word, ...parts]) => `${word}('s', function () {\n${parts.join('\n')}\n});`);
  const spec = some(suite(some(suite(fc.constant('')), 2)), 5, 3);
  const scenario = fc
    .tuple(fc.constantFrom('', '', '@retries:1', '@skip', '@soft'), some(written('Given %', 'Then %'), 3, 1))
    .map(([tag, steps]) => `${tag}\nScenario: t$\n${steps}`);
  return fc.record({ 'a.js': spec, 'b.js': spec, 'c.feature': some(scenario, 8, 3) });
}

describe('seeded runs with faults', () => {
  for (let seed = 0; seed < RUNS; seed++) {
    const isSound = seed % 6 === 5;
    const args = [
      [],
      ['--parallel', '--jobs', '2'],
      [],
      ['--bail'],
      ['--forbid-pending', '--grep', 't1'],
      [],
    ][seed % 6];
    it(`give one result in the console, each format and the exit code: ${seed} ${args.join(' ')}`, async () => {
      const [files] = fc.sample(filesOf(isSound ? ['skips'] : FAULTS), { seed, numRuns: 1 });
      let count = 0;
      const project = new Project({ 'steps.js': script(STEPS) });
      for (const [name, text] of Object.entries(files)) {
        let numbered = text.replaceAll('$', () => String(count++));
        if (isSound) numbered = numbered.replaceAll('it.failing', 'it').replace(/after(Each)?\(.*/g, '');
        if (args.includes('--forbid-pending')) numbered = numbered.replace(/it\('t\d+'\);|@skip/g, '');
        project.write({
          [`test/${name}`]: name.endsWith('.js') ? script(numbered) : `Feature: f\n${numbered}`,
        });
      }
      const { code, out, counts, record } = await report(project, ['test/*', ...args]);

      const shown = (word: string) => Number(new RegExp(`^  (\\d+) ${word}`, 'm').exec(out)?.[1] ?? 0);
      expect([counts.passed, counts.failed, counts.skipped], out).to.deep.equal(
        ['passing', 'failing', 'pending'].map(shown),
      );
      if (isSound) expect(code, out).to.equal(0);
      const titles = allTests(record.root).flatMap(({ test }) =>
        /^t\d+$/.test(test.title) ? test.title : [],
      );
      expect(new Set(titles).size).to.equal(titles.length);
      if (!args.includes('--grep')) expect(titles).to.have.length(count);
    });
  }
});
