// Random trees of suites run under `--ui bdd` and under ours, and must do and report the same, in the same order.
// AS_BDD_RUNS=5000 makes that many trees, and AS_BDD_SEED others. `--grep` with a test's title runs its trees again.
import { expect } from 'chai';
import { host, Project } from '../support/project';
import { ACT, drawTree, type Tree } from './random-trees';

const count = Number(process.env.AS_BDD_RUNS ?? 600);
const seed = Number(process.env.AS_BDD_SEED ?? 1);
const TREES_PER_PROCESS = 100;
/** A program gets a count of failures, and only the command has an exit code. It takes a process for each tree. */
const TREES_PER_COMMAND = 50;

/** Events and calls go to one list, so their order among each other is compared too. */
const REPORTER = `
  const log = require('node:fs').openSync(process.env.LOG, 'w');
  global.note = (...words) => require('node:fs').writeSync(log, words.map((word) => word ?? '-').join(' | ') + '\\n');
  module.exports = function (runner) {
    for (const event of ['suite', 'suite end', 'hook', 'hook end', 'test', 'test end', 'pass', 'fail', 'pending', 'retry']) {
      runner.on(event, (subject, error) => note(event, subject.fullTitle(), subject.state, error?.message));
    }
    runner.on('start', () => note('start', runner.total));
    runner.on('end', () => note('end', ...['suites', 'tests', 'passes', 'failures', 'pending'].map((name) => runner.stats[name])));
  };`;

const PROGRAM = `
  const loaded = require('mocha'), Mocha = loaded.default ?? loaded, reporter = require('./reporter');
  (async () => {
    for (const [at, options] of require('./options.json').entries()) {
      note('tree');
      const mocha = new Mocha({ ...options, ui: process.argv.at(-1), reporter, timeout: 600000 }).addFile(require.resolve('./tree-' + at + '.js'));
      try {
        note('failures', await new Promise((resolve) => mocha.run(resolve)));
      } catch (error) {
        note('refused', error.message);
        continue;
      }
      await new Promise(setImmediate);
      mocha.dispose();
    }
  })();`;

function projectOf(trees: Tree[]) {
  return new Project({
    'act.js': ACT,
    'reporter.js': REPORTER,
    'program.js': PROGRAM,
    'options.json': JSON.stringify(trees.map(({ options }) => options)),
    ...Object.fromEntries(trees.map(({ spec }, at) => [`tree-${at}.js`, spec])),
  });
}

const flagsOf = ({ options }: Tree) =>
  Object.entries(options).map(
    ([name, value]) =>
      `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}${value === true ? '' : `=${value}`}`,
  );

function runUnderBoth(project: Project, args: string[]) {
  return Promise.all(
    ['bdd', 'fredastaire'].map(async (ui) => {
      const result = await project.node([...args, '--ui', ui], { env: { LOG: `${ui}.log` } });
      return { ...result, log: project.has(`${ui}.log`) ? project.read(`${ui}.log`) : '' };
    }),
  );
}

function expectSame(ours = '', theirs: string, at: number, stderr: string) {
  const tree = drawTree(seed, at);
  const about = `Tree ${at} of seed ${seed}, with the flags [${flagsOf(tree).join(' ')}]:\n${tree.spec}\n${stderr}\n`;
  expect(ours.split('\n'), about).to.deep.equal(theirs.split('\n'));
}

describe('a random tree of suites, hooks and tests', () => {
  for (let first = 0; first < count; first += TREES_PER_PROCESS) {
    const length = Math.min(TREES_PER_PROCESS, count - first);

    it(`runs as under BDD in a program: trees ${first} to ${first + length - 1} of seed ${seed}`, async () => {
      const project = projectOf(Array.from({ length }, (_, at) => drawTree(seed, first + at)));
      const [theirs, ours] = await runUnderBoth(project, ['program.js']);
      const [expected, actual] = [theirs, ours].map(({ log }) => log.split(/^tree\n/m).slice(1));
      expect(expected, theirs.stderr).to.have.length(length);
      for (const log of expected) expect(log).to.match(/^end |^refused . Pending test forbidden/m);
      expected.forEach((log, at) => expectSame(actual[at], log, first + at, ours.stderr));
      expect(ours.code, ours.stderr).to.equal(theirs.code);
    });
  }

  for (let at = 0; at < count; at += TREES_PER_COMMAND) {
    it(`ends as under BDD on the command line: tree ${at} of seed ${seed}`, async () => {
      const tree = drawTree(seed, at);
      const project = projectOf([tree]);
      const args = [...flagsOf(tree), '--timeout=600000', '--reporter=./reporter.js', 'tree-0.js'];
      const [theirs, ours] = await runUnderBoth(project, [`${host.modules}/mocha/bin/mocha.js`, ...args]);
      expect(theirs.log + theirs.stderr, theirs.stderr).to.match(/^end |Pending test forbidden/m);
      expectSame(`${ours.log}exit | ${ours.code}`, `${theirs.log}exit | ${theirs.code}`, at, ours.stderr);
    });
  }
});
