import { expect } from 'chai';
import { combine } from '../../tools/test/combine-coverage';
import { planHosts } from '../../tools/test/host-plan';
import { integrationTests, slowTests, unitTests } from '../../tools/test/test-files';

describe('the plan of hosts', () => {
  const FULL_ONLY = 'test/run/failures.test.ts';
  const inFull = (args) =>
    planHosts(args)
      .runs.filter(({ tests }) => tests.includes(FULL_ONLY))
      .map(({ mocha, node }) => `${mocha} ${node}`);

  it('has each Mocha and each Node in full, and something on every pair', () => {
    expect(inFull([]).join(' ').split(' ')).to.have.members(['10', '11', '12', '20', '22', '24']);
    expect(planHosts([]).runs.filter(({ tests }) => tests.length > 0)).to.have.length(9);
    expect(inFull(['--all'])).to.have.length(9);
  });

  it('takes versions and paths, and refuses anything else', () => {
    expect(inFull(['10', '22'])).to.eql(['10 22']);
    expect(planHosts(['11', '24', 'test/run']).runs).to.eql([
      { mocha: '11', node: '24', tests: ['test/run'] },
    ]);
    for (const arg of ['13', 'test/nothing', '--al']) expect(() => planHosts([arg])).to.throw(arg);
  });

  it('tells unit tests from those that start projects', () => {
    expect(unitTests()).to.include('test/match/xml.test.ts').and.not.include(FULL_ONLY);
    expect(integrationTests()).to.include('test/docs.test.ts').and.not.include('test/match/xml.test.ts');
  });

  it('has the slow tests too, though `npm test` leaves them out', () => {
    expect(integrationTests()).to.include('test/run/honest-runs.slow.ts');
    expect(slowTests()).to.include('test/tools/api-report.slow.ts').and.not.include(FULL_ONLY);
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
