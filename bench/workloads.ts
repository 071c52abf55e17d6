import { browserWorkloads } from './browser';
import { commandWorkloads } from './command';
import { consoleWorkloads } from './console';
import type { Contestant } from './contestant';
import { editLoopWorkloads } from './edit-loop';
import { definitions, DOT, inFiles, KINDS, mocha, stepFile, textOf, times } from './projects';
import { withReport } from './reports';
import { movedSuite, scenarios, threeFixtures, uneditedProject } from './scenarios';
import { SHAPE_WORK, shapeWork } from './shapes';
import { workerWorkloads } from './workers';

export interface Workload {
  name: string;
  beside: string;
  /** The ratios not to pass. */
  limit?: { time: number; memory?: number };
  /** How many pairs are run. Short runs need more, to outweigh noise. */
  pairs: number;
  make(): [ours: Contestant, theirs: Contestant];
}

function oneSuite(kind: number, body: string): [Contestant, Contestant] {
  const spec = (setUp: string): Record<string, string> => ({
    'test/a.js': `describe('A', () => { ${setUp}; it('a', ${body}); });`,
  });
  return [
    mocha({ 'steps.js': stepFile(200), ...spec(`given('${textOf(kind, 1, 200)}')`) }, 1, 1, []),
    mocha(spec(`before(${KINDS[kind]!.fn.replace('(count)', '(count = 1)')})`), 1, 1, []),
  ];
}

const TEST =
  "it('holds', function () { if (!this.sent || this.items === undefined) throw new Error('no setup'); });";

function suites(count: number, defined: number | 'by hand', flags = DOT): Contestant {
  const setUp = (at: number): string =>
    defined === 'by hand'
      ? `before(${KINDS[0]!.fn}); before(function () { tally.count++; this.items = ${at}; }); before(${KINDS[2]!.fn});`
      : `given('${textOf(0, at, defined)}'); and('${textOf(1, at, defined)}'); when('${textOf(2, at, defined)}');`;
  const files = inFiles(
    count,
    (file) => `test/${file}.js`,
    '',
    (at) => `describe('suite ${at}', () => { ${setUp(at)} ${TEST} });`,
  );
  return mocha(
    { ...files, ...(defined !== 'by hand' && { 'steps.js': stepFile(defined) }) },
    count,
    count * 3,
    flags,
  );
}

function rows(): [Contestant, Contestant] {
  const table = 'const rows = Array.from({ length: 100000 }, (_, n) => ({ n, double: 2 * n }));';
  const body = 'tally.count++; if (n + n !== double) throw new Error();';
  const spec = (tests: string): Record<string, string> => ({
    'test/a.js': `${table} describe('A', () => { ${tests} });`,
  });
  return [
    mocha(
      { 'steps.js': '', ...spec(`it.each(rows)('twice <n> is <double>', ({ n, double }) => { ${body} });`) },
      1e5,
      1e5,
      DOT,
    ),
    mocha(
      spec(`for (const { n, double } of rows) it('twice ' + n + ' is ' + double, () => { ${body} });`),
      1e5,
      1e5,
      DOT,
    ),
  ];
}

function typeCheck(typed: boolean): Contestant {
  const bodies = ['() => {}', '(count) => count + 1', 'async () => {}', '(who) => who.trim()'];
  const steps = definitions(1000).map(([name], at) => `'${name}': ${bodies[at % 4]},`);
  const declared =
    "type Mine = typeof steps; declare module 'fredastaire' { interface Steps extends Mine {} }";
  const suite = (at: number): string =>
    `describe('${at}', () => { ${times(4, (kind) => `given('${textOf(kind, at, 1000)}');`).join(' ')} it('holds', () => {}); });`;
  const files = {
    ...Object.fromEntries(
      times(50, (file) => [`test/${file}.ts`, times(25, (at) => suite(file * 25 + at)).join('\n')]),
    ),
    'steps.ts': `import { addSteps } from 'fredastaire';\nexport const steps = addSteps({\n${steps.join('\n')}\n});\n${typed ? declared : ''}`,
    // Were the steps not checked, this line would be an error.
    'proof.ts': typed ? "// @ts-expect-error\ngiven('no such step');" : "given('no such step');",
    'tsconfig.json': JSON.stringify({
      compilerOptions: { module: 'node20', strict: true, noEmit: true, skipLibCheck: true, types: ['node'] },
    }),
  };
  return { files, args: ['node_modules/typescript/bin/tsc'], says: /^$/, tally: 0 };
}

const AWAITS = 'async () => { for (let n = 0; n < 1e7; n++) await n; }';
const HOOKS = 'hand-written hooks';

export const workloads: Workload[] = [
  {
    name: 'one suite, 200 definitions, a literal step',
    beside: 'plain Mocha',
    limit: { time: 1.15 },
    pairs: 601,
    make: () => oneSuite(0, '() => {}'),
  },
  {
    name: 'one suite, 200 definitions, a pattern step',
    beside: 'plain Mocha',
    pairs: 31,
    make: () => oneSuite(1, '() => {}'),
  },
  ...commandWorkloads,
  ...editLoopWorkloads,
  ...consoleWorkloads,
  ...workerWorkloads,
  ...browserWorkloads,
  {
    name: '10,000 suites, 2,000 definitions',
    beside: HOOKS,
    limit: { time: 1.05, memory: 1.3 },
    pairs: 101,
    make: () => [suites(1e4, 2000), suites(1e4, 'by hand')],
  },
  {
    name: '10,000 suites, each step printed',
    beside: HOOKS,
    pairs: 11,
    make: () => [suites(1e4, 2000, []), suites(1e4, 'by hand', [])],
  },
  {
    name: '10,000 suites with an HTML report',
    beside: 'the same without',
    limit: { time: 1.5 },
    pairs: 11,
    make: () => [withReport(suites(1e4, 2000)), suites(1e4, 2000)],
  },
  {
    name: '10,000 suites, ten times the definitions',
    beside: 'our own with 200',
    pairs: 7,
    make: () => [suites(1e4, 2000), suites(1e4, 200)],
  },
  {
    name: '100,000 suites',
    beside: 'our own 10,000',
    limit: { time: 12 },
    pairs: 3,
    make: () => [suites(1e5, 2000), suites(1e4, 2000)],
  },
  {
    name: 'ten million awaits after a step',
    beside: 'plain Mocha',
    limit: { time: 1.15 },
    pairs: 11,
    make: () => oneSuite(2, AWAITS),
  },
  {
    name: '100,000 rows through it.each',
    beside: 'a loop over it',
    limit: { time: 1.25 },
    pairs: 5,
    make: rows,
  },
  {
    name: '10,000 scenarios, 200 definitions',
    beside: 'cucumber-js 12',
    limit: { time: 0.5 },
    pairs: 3,
    make: () => scenarios(200),
  },
  {
    name: '10,000 scenarios, 2,000 definitions',
    beside: 'cucumber-js 12',
    limit: { time: 0.1 },
    pairs: 3,
    make: () => scenarios(2000),
  },
  {
    name: '10,000 scenarios with three fixtures each',
    beside: 'beforeScenario',
    limit: { time: 1.15 },
    pairs: 15,
    make: threeFixtures,
  },
  {
    name: '10,000 moved scenarios with hooks, 200 definitions',
    beside: 'cucumber-js 12',
    limit: { time: 0.5 },
    pairs: 3,
    make: () => movedSuite(200),
  },
  {
    name: '10,000 moved scenarios with hooks, 2,000 definitions',
    beside: 'cucumber-js 12',
    limit: { time: 0.1 },
    pairs: 3,
    make: () => movedSuite(2000),
  },
  {
    name: 'fredastaire cucumber: 10,000 scenarios, 200 definitions',
    beside: 'cucumber-js 12',
    limit: { time: 0.6 },
    pairs: 3,
    make: () => uneditedProject(10_000, 200, false),
  },
  {
    name: 'fredastaire cucumber: 10,000 scenarios, 200 definitions, a formatter',
    beside: 'cucumber-js 12',
    pairs: 3,
    make: () => uneditedProject(10_000, 200, true),
  },
  {
    name: 'fredastaire cucumber: 10,000 scenarios, 2,000 definitions',
    beside: 'cucumber-js 12',
    limit: { time: 0.15 },
    pairs: 3,
    make: () => uneditedProject(10_000, 2000, false),
  },
  {
    name: 'fredastaire cucumber: one scenario',
    beside: 'cucumber-js 12',
    limit: { time: 1.6 },
    pairs: 15,
    make: () => uneditedProject(1, 4, false),
  },
  {
    name: 'tsc on 1,000 typed steps and 5,000 uses',
    beside: 'the same untyped',
    limit: { time: 2 },
    pairs: 5,
    make: () => [typeCheck(true), typeCheck(false)],
  },
  ...SHAPE_WORK.map((work): Workload => ({
    name: `shapes: ${work.name}, ${(work.size * 10).toLocaleString('en')} ${work.unit}`,
    beside: `our own ${work.size.toLocaleString('en')}`,
    limit: { time: 12 },
    pairs: 5,
    make: () => [shapeWork(work, work.size * 10), shapeWork(work, work.size)],
  })),
];
