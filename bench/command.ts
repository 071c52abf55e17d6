import type { Contestant } from './contestant';
import type { Workload } from './workloads';

const files = {
  '.mocharc.json': JSON.stringify({ ui: 'fredastaire', require: ['steps.js'] }),
  'steps.js': "require('fredastaire').addSteps({ 'a tank': () => { tally.count++; } });",
  'test/a.js': "describe('A tank', () => { given('a tank'); it('is there', () => {}); });",
};

function contestant(args: string[]): Contestant {
  return { files, args, says: /\s1 passing/, tally: 1 };
}

/** What `fredastaire test` adds to the Mocha command that it stands for. */
export const commandWorkloads: Workload[] = [
  {
    name: 'start-up of `fredastaire test`',
    beside: 'the same Mocha command',
    limit: { time: 1.3 },
    pairs: 21,
    make: () => [
      contestant(['node_modules/fredastaire/dist/src/cli/main.js', 'test']),
      contestant(['node_modules/mocha/bin/mocha.js']),
    ],
  },
];
