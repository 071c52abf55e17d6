// Random trees with faults anywhere. faults/actions.cjs does what each name below says.
import fc from 'fast-check';
import { copyOf } from '../support/project';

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
function planOf(rarity: number, deaths: string[]) {
  const deed = (harmless: string[]) =>
    fc.record({
      does: fc.oneof(
        { arbitrary: fc.constantFrom(...harmless), weight: rarity },
        { arbitrary: fc.constantFrom(...FAULTS, ...deaths), weight: 1 },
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

/** The plan of one case. The same seed and number give the same plan. */
export function drawPlan(seed: number, at: number, rarity: number, deaths: string[]) {
  return fc.sample(planOf(rarity, deaths), { seed: seed * 100_000 + at, numRuns: 1, unbiased: true })[0];
}

export function runPlan(plan, mode: string[], env?: Record<string, string>) {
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
  return projectOf(plan).mocha([...flags, ...mode, 'test/*'], { env });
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

export function testsOf(plan): string[] {
  const under = (tree, path) => [
    ...tree.tests.map((_, at) => `${path}t${at}`),
    ...tree.suites.flatMap((child, at) => under(child, `${path}${at}/`)),
  ];
  return [
    ...plan.trees.flatMap((tree, at) => under(tree, `${at}/`)),
    ...plan.scenarios.map((_, at) => `f/t${at}`),
  ];
}

/** What a run's reporter and actions have logged on standard error. */
export function logOf(stderr: string) {
  const logged = (word) =>
    [...stderr.matchAll(new RegExp(`^LOG ${word} (.*)`, 'gm'))].map(([, rest]) => rest);
  // A `thus` has the title of its step, and so stands in a suite of its own.
  const reported = logged('test')
    .map((path) => JSON.parse(path))
    .map((path) => (path.at(-1) === 'Then act' ? path.at(-2).slice(0, -1) : path.at(-1)));
  // As in any interface, a plain hook that fails takes the rest of its suite with it.
  const cut = logged('hook')
    .map((path) => JSON.parse(path))
    .filter((path) => path.at(-1).includes('hook: plain'))
    .map((path) => path.at(-2));
  return { logged, reported, isDue: (test: string) => !cut.some((suite) => test.startsWith(suite)) };
}
