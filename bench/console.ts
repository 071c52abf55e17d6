import type { Contestant } from './contestant';
import { inFiles, mocha } from './projects';
import type { Workload } from './workloads';

const TESTS = 10_000;

const files = {
  'steps.js': `const { addSteps, world } = require('fredastaire');
    addSteps({
      'a tank with {int} kg': (mass) => { world.fuel = mass; },
      '{int} kg are left': (mass) => { tally.count++; return world.fuel === mass; },
    });`,
  // The benchmark reads the output through a pipe, so this leaves out the time that a terminal takes to draw.
  'terminal.cjs': "process.stdout.isTTY = true; process.env.TERM = 'xterm';",
  ...inFiles(
    TESTS,
    (file) => `test/${file}.js`,
    '',
    (at) => `describe('tank ${at}', () => { given('a tank with ${at} kg'); thus('${at} kg are left'); });`,
  ),
};

function contestant(flags: string[]): Contestant {
  return mocha(files, TESTS, TESTS, ['--no-color', ...flags]);
}

/** What the live lines add to a run of quick tests, where they weigh most. */
export const consoleWorkloads: Workload[] = [
  {
    name: '10,000 suites with live progress',
    beside: 'the same run with none',
    limit: { time: 1.05 },
    pairs: 11,
    make: () => [contestant(['--require', './terminal.cjs']), contestant([])],
  },
];
