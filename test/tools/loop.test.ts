import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { combine } from '../../tools/test/combine-coverage';
import { planHosts } from '../../tools/test/host-plan';
import { integrationTests, repository, slowTests, unitTests } from '../../tools/test/test-files';

describe('the plan of hosts', () => {
  const ABOUT_MOCHA = 'test/mocha/as-bdd.slow.ts';
  const OUR_OWN = 'test/tables/each.test.ts';
  const hostsOf = (file, args = []) =>
    planHosts(args)
      .runs.filter(({ tests }) => tests.includes(file))
      .map(({ mocha, node }) => `${mocha} ${node}`);

  it('has what is about Mocha on each Mocha and each Node, and something on every pair', () => {
    expect(hostsOf(ABOUT_MOCHA).join(' ').split(' ')).to.have.members(['10', '11', '12', '20', '22', '24']);
    expect(hostsOf('test/package.test.ts')).to.have.length(9);
  });

  it('has the tests of our own code only with --all', () => {
    expect([hostsOf(OUR_OWN), hostsOf(OUR_OWN, ['10', '22'])]).to.eql([[], []]);
    expect(hostsOf(OUR_OWN, ['--all'])).to.have.length(9);
    expect(hostsOf(OUR_OWN, ['--all', '10', '22'])).to.eql(['10 22']);
  });

  it('has every file of test/mocha, and every file that asks which Mocha it has', () => {
    const due = integrationTests().filter(
      (file) =>
        file.startsWith('test/mocha/') ||
        fs.readFileSync(path.join(repository, file), 'utf8').includes('mochaMajor'),
    );
    expect(due).to.include(ABOUT_MOCHA);
    expect(due.filter((file) => hostsOf(file).length === 0)).to.eql([]);
  });

  it('takes versions and paths, and refuses anything else', () => {
    expect(hostsOf(ABOUT_MOCHA, ['10', '22'])).to.eql(['10 22']);
    expect(planHosts(['11', '24', 'test/run']).runs).to.eql([
      { mocha: '11', node: '24', tests: ['test/run'] },
    ]);
    for (const arg of ['13', 'test/nothing', '--al']) expect(() => planHosts([arg])).to.throw(arg);
  });

  it('tells unit tests from those that start projects', () => {
    expect(unitTests()).to.include('test/match/xml.test.ts').and.not.include(OUR_OWN);
    expect(integrationTests()).to.include('test/docs.test.ts').and.not.include('test/match/xml.test.ts');
  });

  it('has the slow tests too, though `npm test` leaves them out', () => {
    expect(integrationTests()).to.include('test/run/honest-runs.slow.ts');
    expect(slowTests()).to.include('test/tools/api-report.slow.ts').and.not.include(OUR_OWN);
  });
});

describe('coverage of a file in two forms', () => {
  const text = `${'x'.repeat(50)}\n`.repeat(3);
  const range = ([line, from, to]) => ({ loc: { start: { line, column: from }, end: { line, column: to } } });
  /** Its first branch ran. The other branches, and the functions, did not. */
  const form = (s, branches, functions = []) => ({
    s,
    branchMap: { ...[[1, 0, 50], ...branches].map(range) },
    b: { ...[[1], ...branches.map(() => [0])] },
    fnMap: { ...functions.map(range) },
    f: { ...functions.map(() => 0) },
  });

  it('misses what both forms missed, though their ranges differ', () => {
    const bundled = form(
      [1, 0, 0],
      [
        [1, 10, 20],
        [2, 10, 20],
      ],
      [[3, 0, 50]],
    );
    const imported = form(
      [1, 1, 0],
      [
        [1, 9, 19],
        [1, 30, 40],
        [3, 10, 20],
      ],
    );
    expect(combine(text, [bundled, imported] as never)).to.eql({
      lines: { total: 3, missed: [3] },
      branches: { total: 3, missed: [1, 3] },
    });
  });

  it('misses every line of a file that was never loaded', () => {
    expect(combine(text, []).lines.missed).to.eql([1, 2, 3]);
  });
});
