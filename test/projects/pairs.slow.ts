// Random projects, tags and shards. `PROJECT_RUNS=200` makes that many.
import { expect } from 'chai';
import fc from 'fast-check';
import { LoggedProject } from '../fixtures/support';

const seed = Number(process.env.PROJECT_SEED ?? 33);
const EXPRESSIONS: Record<string, (tags: string[]) => boolean> = {
  '': () => true,
  '@a': (tags) => tags.includes('@a'),
  'not @b': (tags) => !tags.includes('@b'),
  '@a or @b': (tags) => tags.length > 0,
};

const setups = fc.record({
  expressions: fc.array(fc.constantFrom(...Object.keys(EXPRESSIONS)), { minLength: 2, maxLength: 3 }),
  files: fc.array(fc.array(fc.subarray(['@a', '@b']), { minLength: 1, maxLength: 3 }), {
    minLength: 2,
    maxLength: 4,
  }),
  shards: fc.integer({ min: 1, max: 3 }),
  /** How many projects have a job of their own. The rest share one. */
  apart: fc.nat(2),
  hasTimings: fc.boolean(),
  workers: fc.nat(3),
  lost: fc.nat(),
});

describe('random projects, tags and shards', () => {
  fc.sample(setups, { seed, numRuns: Number(process.env.PROJECT_RUNS ?? 10) }).forEach((setup, number) => {
    it(`run each pair once, and merge misses none: setup ${number} of seed ${seed}`, async () => {
      const { expressions, shards, apart, hasTimings, workers, lost } = setup;
      // Every project keeps the first test, so that none is empty.
      const files = [[['@a']], ...setup.files];
      const names = expressions.map((_, at) => `p${at}`);
      const texts = files.map((tests, file) =>
        file % 2
          ? [
              `test/${file}.js`,
              `describe('D', () => { ${tests.map((tags, at) => `it('t${at} ${tags.join(' ')}', () => step('pair ${file}.${at}'));`).join('')} });`,
            ]
          : [
              `test/${file}.feature`,
              `Feature: F\n${tests.map((tags, at) => `${tags.join(' ')}\nScenario: t${at}\n* pair ${file}.${at}`).join('\n')}`,
            ],
      );
      const projects = Object.fromEntries(
        names.map((name, at) => [name, { tags: expressions[at] || undefined }]),
      );
      const logged = new LoggedProject(
        "addSteps({ 'pair {word}': (test) => note(current.project, test) });",
        Object.fromEntries(texts),
        { projects },
      );

      const jobs = [...names.slice(0, apart).map((name) => [name]), names.slice(apart)].filter(
        (job) => job.length > 0,
      );
      const [ran, pages] = [[], []];
      for (const job of jobs) {
        for (let shard = 1; shard <= shards; shard++) {
          pages.push(`r${pages.length}.html`);
          const { code, log, out } = await logged.run(
            ...job.flatMap((name) => ['--project', name]),
            ...(shards > 1 ? ['--shard', `${shard}/${shards}`] : []),
            ...(hasTimings ? ['--timings', 'none.html'] : []),
            ...['--workers', String(workers), '--report', pages.at(-1)],
          );
          expect(code, out).to.equal(0);
          ran.push(...log);
        }
      }
      const pairs = names.flatMap((name, project) =>
        files.flatMap((tests, file) =>
          tests.flatMap((tags, at) =>
            EXPRESSIONS[expressions[project]](tags) ? `${name} ${file}.${at}` : [],
          ),
        ),
      );
      expect(ran.sort(), JSON.stringify(setup)).to.eql(pairs.sort());

      const merge = (some: string[]) => logged.project.cli(['merge', ...some, '--report', 'all.html']);
      const whole = await merge(pages);
      expect([whole.code, parseInt(whole.stdout)], whole.out).to.eql([0, pairs.length]);
      if (pages.length === 1) return;
      const partial = await merge(pages.toSpliced(lost % pages.length, 1));
      expect([partial.code, /missing/.test(partial.stderr)], partial.out).to.eql([1, true]);
    });
  });
});
