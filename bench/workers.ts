// Suites that wait, whose time is set by scheduling; and what workers and the plan cost.
import type { Contestant } from './contestant';
import { DOT, inFiles, times } from './projects';
import { scenarios } from './scenarios';
import type { Workload } from './workloads';

const COMMAND = ['node_modules/fredastaire/dist/src/cli/main.js', 'test'];
const WAIT =
  "(time) => new Promise((go) => setTimeout(go, time)).then(() => require('fs').appendFileSync('tally.txt', '.'))";

/** @param features the milliseconds of each scenario of each feature */
function waiting(features: number[][], version: string | undefined): [Contestant, Contestant] {
  const count = features.flat().length;
  const texts = features.map((waits, at): [string, string] => [
    `features/${at}.feature`,
    [`Feature: ${at}`, ...waits.map((time, row) => `Scenario: ${row}\nGiven I wait ${time} ms`)].join('\n'),
  ]);
  const files = { ...Object.fromEntries(texts), 'package.json': '{}' };
  return [
    {
      files: { ...files, 'steps.js': `require('fredastaire').addSteps({ 'I wait {int} ms': ${WAIT} });` },
      args: [...COMMAND, 'features', '--require', 'steps.js', '--timeout', '60000', '--workers', '4', ...DOT],
      says: new RegExp(`\\s${count} passing`),
      tally: count,
    },
    {
      files: {
        ...files,
        'features/steps.js': `require('@cucumber/cucumber').Given('I wait {int} ms', ${WAIT});`,
      },
      args: ['node_modules/@cucumber/cucumber/bin/cucumber.js', '--format', 'progress', '--parallel', '4'],
      says: new RegExp(`${count} scenarios \\(${count} passed\\)`),
      tally: count,
      installs: version ? [`@cucumber/cucumber@${version}`] : undefined,
    },
  ];
}

const UNEVEN = [40, ...times(7, () => 3)].map((count) => times(count, () => 200));

function twoProjects(): [Contestant, Contestant] {
  const [twice] = waiting([...UNEVEN, ...UNEVEN], undefined);
  const [{ files }] = waiting(UNEVEN, undefined);
  const manifest = JSON.stringify({ fredastaire: { projects: { desktop: {}, phone: {} } } });
  return [{ ...twice, files: { ...files, 'package.json': manifest } }, twice];
}

function besideCucumber(major: number, version?: string): Workload[] {
  const beside = `cucumber-js ${major}`;
  return [
    {
      name: '4 workers: one feature of 40 scenarios and seven of 3, each waiting 200 ms',
      beside,
      limit: { time: 0.9 },
      pairs: 5,
      make: () => waiting(UNEVEN, version),
    },
    {
      name: '4 workers: 24 scenarios of 300 ms and a last of 2,400 ms, second run',
      beside,
      limit: { time: 0.8 },
      pairs: 5,
      make() {
        const [ours, theirs] = waiting([[...times(24, () => 300), 2400]], version);
        return [{ ...ours, warmsUp: true }, theirs];
      },
    },
  ];
}

function quickScenarios(flags: string[]): Contestant {
  const [{ files, says, tally }] = scenarios(200);
  const args = [...COMMAND, 'features', '--require', 'steps.js', '--timeout', '60000', ...DOT, ...flags];
  return { files: { ...files, 'package.json': '{}' }, args, says, tally };
}

function manyTests(count: number, flags: string[], says: RegExp, tally: number): Contestant {
  const suite = (at: number): string =>
    `describe.isolated('suite ${at}', () => it('holds', () => void tally.count++));`;
  const files = { ...inFiles(count, (file) => `test/${file}.js`, '', suite), 'package.json': '{}' };
  return { files, args: [...COMMAND, ...flags], says, tally, countsOwnTime: true };
}

const onWorkers = (count: number): Contestant =>
  manyTests(
    count,
    ['--workers', '2', '--timeout', '60000', ...DOT],
    new RegExp(`\\s${count} passing`),
    count,
  );
const listed = (count: number): Contestant =>
  manyTests(count, ['--list'], new RegExp(`suite ${count - 1} › holds`), 0);

export const workerWorkloads: Workload[] = [
  ...besideCucumber(12),
  // It needs Node 22.
  ...(parseInt(process.versions.node) >= 22 ? besideCucumber(13, '13.3.0') : []),
  {
    name: '4 workers: two projects of the first suite',
    beside: 'one project with twice the scenarios',
    limit: { time: 1.1 },
    pairs: 5,
    make: twoProjects,
  },
  {
    name: "2 workers: 10,000 scenarios that don't wait",
    beside: 'our serial run',
    limit: { time: 1 },
    pairs: 7,
    make: () => [quickScenarios(['--workers', '2']), quickScenarios([])],
  },
  {
    name: '2 workers: the main process for 100,000 tests',
    beside: 'our own 10,000',
    limit: { time: 12, memory: 12 },
    pairs: 3,
    make: () => [onWorkers(1e5), onWorkers(1e4)],
  },
  {
    name: '--list of 100,000 tests',
    beside: 'our own 10,000',
    limit: { time: 12, memory: 12 },
    pairs: 3,
    make: () => [listed(1e5), listed(1e4)],
  },
];
