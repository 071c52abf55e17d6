import { expect } from 'chai';
import { runTest, withOwnModules } from '../cli/support';
import { blocksOf } from '../support/manual';
import { itOnPosix } from '../support/posix';
import { Project } from '../support/project';

/** The tests may run on a CI server themselves. */
const NO_CI = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^(GITHUB|GIT|CI)_/.test(name))
    .map((name) => [name, undefined]),
);

const suite = (more: Record<string, string> = {}) =>
  withOwnModules(
    new Project({
      'package.json': '{}',
      'test/a.js': "it('a', () => {});",
      'test/b.js': "it('b', () => { if (process.env.BROKEN) throw new Error('broken'); });",
      ...more,
    }),
    ['fredastaire', 'mocha'],
  );

const merge = (project: Project, pages: string[], report = 'all.html') =>
  project.cli(['merge', ...pages, '--report', report]);

const onCommit = (commit: string) => ({ ...NO_CI, GITHUB_ACTIONS: 'true', GITHUB_SHA: commit });

describe('merge, for pages of different commits', () => {
  for (const mode of [[], ['--workers', '2']]) {
    it(`fails for shards, and keeps an input that it was to replace ${mode[0] ?? ''}`, async () => {
      const project = suite();
      const shard = (number: number, commit: string) =>
        runTest(project, [...mode, '--shard', `${number}/2`, '--report', `${number}.html`], onCommit(commit));
      await shard(2, 'a'.repeat(40));
      await shard(1, 'b'.repeat(40));
      const problem = 'The shards are of different commits: 1/2 of bbbbbbbbbbbb; 2/2 of aaaaaaaaaaaa.';
      const { code, stderr } = await merge(project, ['1.html', '2.html']);
      expect([code, stderr]).to.deep.equal([1, `${problem} Run all of them on one commit.\n`]);
      expect(project.read('all.html')).to.include('<title>Failed').and.include(problem);

      const page = project.read('1.html');
      expect((await merge(project, ['1.html', '2.html'], '1.html')).stderr).to.include(
        '1.html is also an input',
      );
      expect(project.read('1.html')).to.equal(page);
      await shard(2, 'b'.repeat(40));
      expect((await merge(project, ['1.html', '2.html'], '1.html')).code).to.equal(0);
    });
  }

  it('asks Git for the commit of a shard where no server names it', async () => {
    const project = suite();
    const git = (...args: string[]) =>
      project.exec('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.org', ...args], { env: NO_CI });
    const shard = (number: number) =>
      runTest(project, ['--shard', `${number}/2`, '--report', `${number}.html`], NO_CI);
    await git('init');
    for (const number of [1, 2]) {
      await git('commit', '--allow-empty', '--message', `Commit ${number}`);
      await shard(number);
    }
    expect((await merge(project, ['1.html', '2.html'])).stderr).to.include('different commits');
    await shard(1);
    expect((await merge(project, ['1.html', '2.html'])).code).to.equal(0);
  });

  it('does not call a test flaky that a later commit has mended', async () => {
    const project = suite();
    await runTest(project, ['--report', '1.html'], { ...onCommit('old'), BROKEN: '1' });
    await runTest(project, ['--failed', '--report', '2.html'], onCommit('new'));
    const { code, out } = await merge(project, ['1.html', '2.html']);
    expect(code).to.equal(1);
    expect(out).to.include('1 failed, 1 passed.');
    expect(out).to.include(
      'The rerun is of commit new and the first run of old, so its results are left out.',
    );
  });
});

describe('merge, for a rerun', () => {
  it('says that it fits several runs, and its advice works', async () => {
    const project = suite({ 'mobile.json': '{}' });
    await runTest(project, ['--config', 'mobile.json', '--report', 'mobile.html'], { BROKEN: '1' });
    await runTest(project, ['--report', 'desktop.html']);
    await runTest(project, ['--config', 'mobile.json', '--failed', '--report', 'rerun.html']);
    const { code, stderr } = await merge(project, ['mobile.html', 'desktop.html', 'rerun.html']);
    expect(code).to.equal(1);
    expect(stderr).to.include('The rerun fits several runs, which all have the test "b".');
    expect(project.read('all.html')).to.include('fits several runs');
    // The advice needs this page, so the merge must not replace it.
    await merge(project, ['mobile.html', 'desktop.html', 'rerun.html'], 'mobile.html');

    await merge(project, ['mobile.html', 'rerun.html'], 'both.html');
    const whole = await merge(project, ['both.html', 'desktop.html']);
    expect([whole.code, whole.out]).to.deep.equal([
      0,
      '4 passed. 1 flaky test passed on a retry. Wrote all.html.\n',
    ]);
  });

  for (const workers of ['0', '2']) {
    itOnPosix(`gives the right result by the manual's recipe, with ${workers} workers`, async () => {
      const { text } = blocksOf('docs/reports.md').find((block) => block.text.includes('rm -f run-'));
      const project = suite({
        'test/b.js': `const fs = require('fs');
          it('b', () => { fs.appendFileSync('tries', 'x'); if (fs.statSync('tries').size <= process.env.FAILS) throw new Error('broken'); });`,
      });
      const follow = async (fails: number) => {
        const env = { FAILS: String(fails), FREDASTAIRE_WORKERS: workers };
        project.write({ tries: '' });
        const { code, stdout } = await project.exec('sh', ['-ec', text.replaceAll('npx ', '')], { env });
        return `${code} ${stdout.trim().split('\n').at(-1)}`;
      };
      expect(await follow(2)).to.equal('1 1 failed, 1 passed. Wrote all.html.');
      expect(await follow(1)).to.equal('0 2 passed. 1 flaky test passed on a retry. Wrote all.html.');
      expect(await follow(0)).to.equal('0 2 passed. Wrote all.html.');
    });
  }
});
