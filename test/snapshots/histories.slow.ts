// Random histories of edits, updates and partial runs. `SNAPSHOT_RUNS=200` makes that many.
import { expect } from 'chai';
import fc from 'fast-check';
import { SnapshotProject, UPDATE } from './support';

const seed = Number(process.env.SNAPSHOT_SEED ?? 34);
const TESTS = [0, 1, 2, 3, 4];
const PROJECTS = ['p', 'q'];
const fileOf = (test: number) => `test/${test % 2}.feature`;

/** Each test fails its first attempt after its first snapshot, if its number is 0. */
const STEPS = `addSteps({ 'value {int} is {int}': (test, value) => {
  matchSnapshot([current.project, test, value].join());
  assert(test > 0 || current.attempt > 1);
  matchSnapshot({ of: current.project, test }, { name: 'second' });
  note(current.project + test);
} });`;

const PARTS = [
  [],
  [],
  [],
  ['--project', 'q'],
  ['--shard', '1/2'],
  ['--shard', '2/2'],
  ['--tags', 'not @t1'],
  [fileOf(0)],
  ['--failed'],
];

const runs = fc.record({
  edits: fc.array(
    fc.tuple(fc.constantFrom(...TESTS), fc.constantFrom('change', 'change', 'remove', 'skip', 'restore')),
    { maxLength: 2 },
  ),
  isReversed: fc.boolean(),
  updates: fc.boolean(),
  part: fc.constantFrom(...PARTS),
  more: fc.constantFrom([], ['--workers', '3'], ['--repeat', '2'], ['--shuffle']),
});

describe('a random history of snapshots', () => {
  const histories = fc.array(runs, { minLength: 4, maxLength: 5 });
  fc.sample(histories, { seed, numRuns: Number(process.env.SNAPSHOT_RUNS ?? 6) }).forEach(
    (history, number) => {
      it(`fails each changed value, and loses none that is used: history ${number} of seed ${seed}`, async () => {
        const shop = new SnapshotProject(STEPS, {}, { projects: { p: {}, q: {} } });
        const tests = TESTS.map(() => ({ value: 0, state: 'restore' }));
        /** By project and test, the value that is on the disk. */
        const stored = new Map<string, number>();
        const first = { edits: [], isReversed: false, updates: true, part: [], more: [] };

        for (const { edits, isReversed, updates, part, more } of [first, ...history]) {
          for (const [test, edit] of edits) {
            if (edit === 'change') tests[test].value++;
            // Each file keeps a test.
            else if (test > 1) tests[test].state = edit;
          }
          const present = TESTS.filter((test) => tests[test].state !== 'remove');
          for (const file of [0, 1]) {
            const scenarios = present
              .filter((test) => test % 2 === file)
              .map(
                (test) =>
                  `@t${test} ${tests[test].state === 'skip' ? '@skip' : ''}\nScenario: t${test}\n* value ${test} is ${tests[test].value}`,
              );
            shop.project.write({
              [fileOf(file)]: ['Feature: F', ...(isReversed ? scenarios.reverse() : scenarios)].join('\n'),
            });
          }

          const flags = ['--retries', '1', ...part, ...more, ...(updates ? [UPDATE] : [])];
          const listed = JSON.parse((await shop.run('--list', '--json', ...part)).stdout || '[]');
          const selected = listed
            .map(({ project, titles }) => [project, Number(titles[1].slice(1))])
            .filter(([, test]) => tests[test].state !== 'skip');
          const { code, log, out } = await shop.run(...flags);
          const passing = selected.filter(
            ([project, test]) => updates || stored.get(project + test) === tests[test].value,
          );
          expect([...new Set(log)], out).to.have.members(passing.map((pair) => pair.join('')));
          if (listed.length > 0) expect(code, out).to.equal(selected.length - passing.length);

          for (const [project, test] of passing) stored.set(project + test, tests[test].value);
          const { texts } = shop;
          for (const [pair, value] of stored) {
            const isThere = texts.includes(`${pair[0]},${pair[1]},${value}\n`);
            const mayGo =
              updates && (part.length === 0 || part[0] === '--failed') && !present.includes(Number(pair[1]));
            expect(isThere || mayGo, `${pair} is gone after ${flags.join(' ')}`).to.equal(true);
            if (!isThere) stored.delete(pair);
          }
          expect(texts).to.have.length(2 * stored.size);
          if (updates && part.length === 0 && tests.every(({ state }) => state !== 'skip')) {
            expect(stored.size).to.equal(present.length * PROJECTS.length);
          }
        }
      });
    },
  );
});
