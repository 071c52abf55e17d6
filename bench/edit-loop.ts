// What one test costs in a large project, and what workers cost there.
import type { Contestant } from './contestant';
import { DOT, stepFile, textOf, times } from './projects';
import { scenarios } from './scenarios';
import type { Workload } from './workloads';

const COMMAND = ['node_modules/fredastaire/dist/src/cli/main.js', 'test', ...DOT];
const VITEST = 'vitest@4';
const TESTS_IN_SPEC = 4;
const SPEC = 'test/7.spec.ts';

const MODULE = `export interface Order { items: number[] }
export const total = ({ items }: Order): number => items.reduce((sum, price) => sum + price, 0);`;

/** Each spec imports a module of its own. It has a suite with three steps or hooks, and four tests. */
function specs(count: number, head: string, setUp: (at: number) => string): Record<string, string> {
  const test = (at: number): string =>
    `it('adds ${at}', () => { const order: Order = { items: [1, ${at}] }; assert.equal(total(order), ${at + 1}); });`;
  const files = times(count, (at): [string, string][] => [
    [`src/${at}.ts`, MODULE],
    [
      `test/${at}.spec.ts`,
      `import assert from 'node:assert'; import { total, type Order } from '../src/${at}'; ${head}
      describe('order ${at}', () => { ${setUp(at)}\n${times(TESTS_IN_SPEC, test).join('\n')} });`,
    ],
  ]);
  return Object.fromEntries(files.flat());
}

function ours(count: number, ranCount: number, flags: string[]): Contestant {
  const steps = (at: number): string => times(3, (kind) => `given('${textOf(kind, at, 200)}');`).join(' ');
  const files = {
    ...specs(count, '', steps),
    'steps.ts': stepFile(200),
    '.mocharc.json': JSON.stringify({ spec: 'test/*.spec.ts', 'node-option': ['import=tsx'] }),
    'package.json': JSON.stringify({ fredastaire: { steps: 'steps.ts', independentSpecs: true } }),
  };
  const says = new RegExp(`\\s${ranCount * TESTS_IN_SPEC} passing`);
  return { files, args: [...COMMAND, ...flags], says, tally: ranCount * 3, warmsUp: true };
}

function vitest(): Contestant {
  const hooks = (): string => times(3, () => "beforeAll(() => appendFileSync('tally.txt', '.'));").join(' ');
  const head = "import { appendFileSync } from 'node:fs'; import { beforeAll, describe, it } from 'vitest';";
  return {
    files: { ...specs(1000, head, hooks), 'package.json': '{}' },
    args: ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot', '--no-color', SPEC],
    says: new RegExp(`Tests +${TESTS_IN_SPEC} passed`),
    tally: 3,
    warmsUp: true,
    installs: [VITEST],
  };
}

/** The quickest way to run it: Mocha's own command, with no restart for the loader and no check of `independentSpecs`. */
function mochaParallel(): Contestant {
  const contestant = ours(1000, 1000, []);
  const files = {
    ...contestant.files,
    '.mocharc.json': JSON.stringify({ spec: 'test/*.spec.ts', ui: 'fredastaire' }),
    'package.json': JSON.stringify({ fredastaire: { steps: 'steps.ts' } }),
  };
  const args = ['--import=tsx', 'node_modules/mocha/bin/mocha.js', '--parallel', '--jobs', '2', ...DOT];
  return { ...contestant, files, args };
}

function oneScenario(): [Contestant, Contestant] {
  const [{ files }] = scenarios(200);
  const feature = 'features/7.feature';
  const project = (sources: Record<string, string>): Contestant => ({
    files: {
      ...sources,
      '.mocharc.json': JSON.stringify({ spec: 'features' }),
      'package.json': JSON.stringify({ fredastaire: { steps: 'steps.js', independentSpecs: true } }),
    },
    args: [...COMMAND, `${feature}:3`],
    says: /\s1 passing/,
    tally: 4,
    warmsUp: true,
  });
  return [project(files), project({ 'steps.js': files['steps.js']!, [feature]: files[feature]! })];
}

/** Starts a watch, and saves two versions of a spec in turn. The third save, which the loader has in its cache, is timed. */
const SAVER = `const fs = require('fs');
const text = fs.readFileSync('${SPEC}', 'utf8').replace(/\\n\\/\\/ \\d$/, '');
const watch = require('child_process').spawn(process.execPath, [...process.execArgv, ...process.argv.slice(2)]);
let [saves, savedAt, printed] = [0, 0, ''];
const save = () => { savedAt = performance.now(); fs.writeFileSync('${SPEC}', text + '\\n// ' + (++saves % 2)); };
for (const stream of [watch.stdout, watch.stderr]) stream.on('data', (chunk) => {
  process.stdout.write(chunk);
  printed += chunk;
  if (saves === 3 && savedAt && printed.includes('tests ran')) {
    fs.writeFileSync('sample.json', JSON.stringify({ seconds: (performance.now() - savedAt) / 1000 }));
    savedAt = 0;
  }
  if (!printed.includes('Watching for changes')) return;
  printed = '';
  if (saves < 3) setTimeout(save, 300);
  else watch.stdin.write('q');
});
watch.on('exit', (code) => { fs.writeFileSync('${SPEC}', text); process.exitCode = code; });`;

function watched(): Contestant {
  const { files, args, tally } = ours(1000, 1000, ['--watch']);
  return {
    files: { ...files, 'save.cjs': SAVER },
    args: ['save.cjs', ...args],
    says: new RegExp(
      `(\\s${TESTS_IN_SPEC} passing[^]*Only ${TESTS_IN_SPEC} of ${1000 * TESTS_IN_SPEC} tests ran[^]*){3}`,
    ),
    tally: tally + 3 * 3,
    measuresItself: true,
  };
}

/** One worker runs the tests of 20 specs, and its peak memory is taken. */
function oneWorker(count: number): Contestant {
  const contestant = ours(count, 20, [
    '--workers',
    '1',
    '--grep',
    'order 1?\\d ',
    '--require',
    './memory.cjs',
  ]);
  const memory = `if (process.env.FREDASTAIRE_WORKER) process.on('exit', () => require('fs').writeFileSync('sample.json',
    JSON.stringify({ megabytes: process.resourceUsage().maxRSS / 1024 })));`;
  return { ...contestant, files: { ...contestant.files, 'memory.cjs': memory }, measuresItself: true };
}

export const editLoopWorkloads: Workload[] = [
  {
    name: 'edit loop: one spec of 1,000',
    beside: 'our own of 20',
    limit: { time: 1.2 },
    pairs: 15,
    make: () => [ours(1000, 1, [SPEC]), ours(20, 1, [SPEC])],
  },
  {
    name: 'edit loop: one spec of 1,000',
    beside: 'Vitest 4',
    limit: { time: 0.85 },
    pairs: 15,
    make: () => [ours(1000, 1, [SPEC]), vitest()],
  },
  {
    name: 'edit loop: one scenario of 10,000, by its line',
    beside: 'a project with only that feature',
    limit: { time: 1.2 },
    pairs: 15,
    make: oneScenario,
  },
  {
    name: 'edit loop: from a save in watch to the result, one spec of 1,000',
    beside: 'our own run of that spec',
    limit: { time: 1.2 },
    pairs: 9,
    make: () => [watched(), ours(1000, 1, [SPEC])],
  },
  {
    name: 'edit loop: 1,000 specs on 2 workers',
    beside: "Mocha's `--parallel --jobs 2`",
    limit: { time: 1.15 },
    pairs: 7,
    make: () => [ours(1000, 1000, ['--workers', '2']), mochaParallel()],
  },
  {
    name: "edit loop: a worker's memory, for 20 specs of 1,000",
    beside: 'a project with only those',
    pairs: 3,
    make: () => [oneWorker(1000), oneWorker(20)],
  },
];
