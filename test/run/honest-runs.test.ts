import { expect } from 'chai';
import fc from 'fast-check';
import { copyOf } from '../support/project';

// Real Mocha processes, on trees with faults anywhere. faults/actions.cjs does what each name below says.
// HONEST_RUNS=2000 makes that many cases, and HONEST_SEED others.
const count = Number(process.env.HONEST_RUNS ?? 24);
const seed = Number(process.env.HONEST_SEED ?? 1);

const FAULTS = [
  'throw',
  'throw',
  'reject',
  'reject',
  'time-out',
  'time-out that heeds the signal',
  'uncaught while waiting',
  'uncaught afterwards',
  'assertion with no await',
  'step with no await',
  'failure before a skip',
  'failure after a skip',
  'never holds',
];
const VALUES =
  'error assertion string undefined null zero symbol bigint bare frozen circular getters odd proxy revoked';
const SURROUNDINGS = ['stubbed fs', 'mock-fs', 'fake timers', 'another Promise', 'no directory'];
const QUIET = ['pass', 'pass', 'wait', 'wait', 'pattern', 'attachment'];

/** One fault among many would hide the others, so in most cases faults are rare. */
function planOf(rarity: number, mayExit: boolean) {
  const deed = (harmless: string[]) =>
    fc.record({
      does: fc.oneof(
        { arbitrary: fc.constantFrom(...harmless), weight: rarity },
        { arbitrary: fc.constantFrom(...FAULTS, ...(mayExit ? Array(6).fill('exit') : [])), weight: 1 },
      ),
      value: fc.constantFrom(...VALUES.split(' ')),
    });
  const sometimes = (arbitrary, weight) => fc.oneof({ arbitrary: fc.constant(undefined), weight }, arbitrary);
  const actionOf = (harmless: string[]) =>
    fc
      .tuple(
        deed(harmless),
        sometimes(fc.constantFrom(...SURROUNDINGS), 2),
        sometimes(deed(QUIET), 1),
        sometimes(deed(QUIET), 3),
      )
      .map(([own, surroundings, cleanup, handler]) => ({ ...own, surroundings, cleanup, handler }));
  const action = actionOf([...QUIET, ...QUIET, 'skip', 'async skip']);
  const list = (arbitrary, minLength, maxLength) => fc.array(arbitrary, { minLength, maxLength });
  const treeOf = (depth: number) =>
    fc.record({
      isolated: fc.boolean(),
      steps: list(action, 0, 2),
      // Mocha has no meaning for a skip in a later hook.
      hooks: list(
        fc.record({
          kind: fc.constantFrom('before', 'beforeEach', 'afterEach', 'after'),
          action: actionOf(QUIET),
        }),
        0,
        2,
      ),
      tests: list(fc.record({ kind: fc.constantFrom('it', 'it', 'step', 'thus', 'known'), action }), 1, 3),
      suites: depth > 0 ? list(treeOf(depth - 1), 0, 2) : fc.constant([]),
    });
  return fc.record({
    trees: list(treeOf(1), 2, 2),
    scenarios: list(fc.record({ soft: fc.boolean(), steps: list(action, 1, 3) }), 1, 3),
    beforeScenario: sometimes(action, 2),
    retries: fc.constantFrom(0, 0, 1),
  });
}

function projectOf(plan) {
  const actions = [];
  const scenarios = plan.scenarios.map(({ soft, steps }, at) => {
    const lines = steps.map(
      (action, position) => `${position ? 'Then' : 'Given'} action ${actions.push(action) - 1}`,
    );
    return [soft ? '@soft' : '', `Scenario: f/t${at}`, ...lines].join('\n');
  });
  const specs = plan.trees.map((_, at) => [
    `test/${at}.js`,
    `require('../actions.cjs').declare(require('../plan.json').trees[${at}], '${at}/');`,
  ]);
  return copyOf('test/run/faults').write({
    ...Object.fromEntries(specs),
    'test/f.feature': ['Feature: f/', ...scenarios].join('\n'),
    'plan.json': JSON.stringify({ ...plan, actions }),
  });
}

function testsOf(plan): string[] {
  const under = (tree, path) => [
    ...tree.tests.map((_, at) => `${path}t${at}`),
    ...tree.suites.flatMap((child, at) => under(child, `${path}${at}/`)),
  ];
  return [
    ...plan.trees.flatMap((tree, at) => under(tree, `${at}/`)),
    ...plan.scenarios.map((_, at) => `f/t${at}`),
  ];
}

describe('a run with faults anywhere, in hostile surroundings', () => {
  const seen = { green: 0, red: 0, cleanups: 0 };

  for (let at = 0; at < count; at++) {
    const mode = at % 3 === 2 ? ['--parallel', '--jobs', '2'] : [];

    it(`ends honestly in case ${at} of seed ${seed} ${mode[0] ?? ''}`, async () => {
      const rarity = [4, 30, 60, 300][at % 4];
      const [plan] = fc.sample(planOf(rarity, at % 5 === 4), {
        seed: seed * 100_000 + at,
        numRuns: 1,
        unbiased: true,
      });
      const flags = [
        '-r',
        './actions.cjs',
        '-R',
        './reporter.cjs',
        '-t',
        '20000',
        '--retries',
        `${plan.retries}`,
      ];
      const { code, stderr, out } = await projectOf(plan).mocha([...flags, ...mode, 'test/*']);
      const logged = (word) =>
        [...stderr.matchAll(new RegExp(`^LOG ${word} (.*)`, 'gm'))].map(([, rest]) => rest);

      const faults = logged('fault');
      expect(code === 0, `exit code ${code} after the faults [${faults}]:\n${out}`).to.equal(
        faults.length === 0,
      );
      seen[code === 0 ? 'green' : 'red']++;

      // A `thus` has the title of its step, and so stands in a suite of its own.
      const reported = logged('test')
        .map((path) => JSON.parse(path))
        .map((path) => (path.at(-1) === 'Then act' ? path.at(-2).slice(0, -1) : path.at(-1)));
      expect(reported, out).to.have.length(new Set(reported).size);
      if (faults.includes('exit')) {
        return expect(stderr).to.include('The process ended before the run did, in ');
      }

      // As in any interface, a plain hook that fails takes the rest of its suite with it.
      const cut = logged('hook')
        .map((path) => JSON.parse(path))
        .filter((path) => path.at(-1).includes('hook: plain'))
        .map((path) => path.at(-2));
      const due = testsOf(plan).filter((test) => !cut.some((suite) => test.startsWith(suite)));
      expect(reported, out).to.include.members(due);
      expect(logged('close'), out).to.have.members(logged('open'));
      expect(out)
        .to.match(/^LOG end$/m)
        .and.match(/\d+ passing/)
        .and.not.include('The process ended');
      seen.cleanups += logged('close').length;
    });
  }

  after(function () {
    // The property would hold for nothing if the cases were all of one colour.
    if (seen.green + seen.red < 24) return;
    expect(Math.min(seen.green, seen.red, seen.cleanups)).to.be.above(2);
    if (process.env.HONEST_RUNS) console.log(seen);
  });
});
