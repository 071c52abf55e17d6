import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { readHtml } from '../../src/reports/read-html';
import { ReportFile } from '../../src/reports/report-file';
import { runTest, withOwnModules } from '../cli/support';
import { readReports } from '../record/support';
import { lines, Project, script, story } from '../support/project';
import { releasedProject } from './released';

const INTO_ALL = ['html', 'xml', 'ndjson', 'json'].flatMap((ending) => ['--report', `out/r.${ending}`]);

describe('fredastaire merge', () => {
  it('joins real shards, and gives JUnit the attachments that stayed on their machines', async () => {
    const spec = (name: string) => `describe('${name}', () => { thus('notes ${name}'); });`;
    const project = story(`'notes {word}': (name) => attach('note', name)`, spec('a'), {
      'test/b.js': script(spec('b')),
    });
    for (const shard of [1, 2]) {
      await project.mocha([], {
        env: { FREDASTAIRE_SHARD: `${shard}/2`, FREDASTAIRE_REPORT: `${shard}.html` },
      });
    }
    fs.rmSync(path.join(project.dir, 'test-results'), { recursive: true });

    const { code, out } = await project.cli(['merge', '2.html', '1.html', ...INTO_ALL]);
    expect([code, ...lines(out)]).to.deep.equal([
      0,
      '2 passed. Wrote out/r.html, out/r.xml, out/r.ndjson, out/r.json.',
    ]);
    const { junit } = await readReports(project, code);
    const files = junit.cases.map((each) => /\[\[ATTACHMENT\|(.*)\]\]/.exec(each['system-out'][0])[1]);
    expect(files.map((file) => project.read(file))).to.deep.equal(['a', 'b']);
  });

  it('fails for shards of different files, and for a dry run', async () => {
    const project = new Project({ 'test/b.js': "it('b', () => {});", 'test/c.js': "it('c', () => x);" });
    const shard = (number: number, ...flags: string[]) =>
      project.mocha(flags, {
        env: { FREDASTAIRE_SHARD: `${number}/2`, FREDASTAIRE_REPORT: `${number}.html` },
      });
    const merged = async () => {
      const { stderr, code } = await project.cli(['merge', '1.html', '2.html', '--report', 'all.xml']);
      return [stderr, code];
    };
    await shard(1, '--parallel', '--jobs', '2');
    await shard(2, '--dry-run');
    expect(await merged()).to.deep.equal(['Shard 2/2 was a dry run.\n', 1]);
    project.write({ 'test/a.js': '' });
    await shard(2);
    expect(await merged()).to.deep.equal([
      'The shards were dealt from different lists of files, so a file may be in none of them.\n',
      1,
    ]);
  });

  it('checks real shards against their plan', async () => {
    const project = new Project({
      'test/a.js':
        "describe('a', function () { before(() => { this.addTest(it('late', () => {})); }); it('a @x', () => {}); });",
      'test/b.js': "it('b @y', () => {});",
    });
    const merged = async (...tags: string[]) => {
      const shard = (each: string, at: number) =>
        project.cli(['test', '--tags', each, '--shard', `${at + 1}/2`, '--report', `${at + 1}.html`]);
      await Promise.all(tags.map(shard));
      const { code, out } = await project.cli(['merge', '1.html', '2.html', '--report', 'all.xml']);
      return [code, lines(out).at(-1)];
    };
    expect(await merged('not @z', 'not @z')).to.deep.equal([0, '3 passed. Wrote all.xml.']);
    expect(await merged('@z', '@z')).to.deep.equal([
      1,
      'The reports hold no test. Check the files, tags and other filters.',
    ]);
    expect((await merged('@x', '@x or @y')).join()).to.include(
      '1,The shards were dealt from different lists of tests',
    );
  });

  it('reads a page of the release, and lays a rerun over it', async () => {
    const project = releasedProject().write({
      'old.html': fs.readFileSync(path.join(__dirname, 'released.html')),
    });
    const merged = async (...pages: string[]) => {
      const { code, out } = await project.cli(['merge', ...pages, ...INTO_ALL]);
      return { out, ...(await readReports(project, code)) };
    };
    expect((await merged('old.html')).out).to.include('2 failed, 2 passed, 2 skipped.');

    const test = ['test', 'test/*', '--require', './steps.js'];
    await project.cli([...test, '--report', 'first.html']);
    await project.cli([...test, '--failed', '--report', 'rerun.html'], { env: { FIXED: '1' } });
    // The old page bears the time of its machine, and a rerun must be the later one.
    const file = path.join(project.dir, 'rerun.html');
    const rerun = readHtml(file);
    rerun.runs[0].start = Math.max(
      rerun.runs[0].start,
      readHtml(path.join(project.dir, 'old.html')).runs[0].start,
    );
    new ReportFile(file).write(rerun);
    for (const first of ['old.html', 'first.html']) {
      const { out, passed, junit } = await merged(first, 'rerun.html');
      expect(out).to.include('4 passed, 1 skipped. 2 flaky tests passed on a retry.');
      expect([passed, junit.cases.filter((each) => each.flakyFailure).length]).to.deep.equal([true, 2]);
    }
    const env = { FREDASTAIRE_FORBID_FLAKY: '1' };
    const { code, out } = await project.cli(['merge', 'first.html', 'rerun.html', ...INTO_ALL], { env });
    expect(out).to.include('FREDASTAIRE_FORBID_FLAKY forbids that');
    expect((await readReports(project, code)).passed).to.equal(false);
  });

  it('reads a report of version 1', async () => {
    const project = new Project({ 'old.html': fs.readFileSync(path.join(__dirname, 'version-1.html')) });
    const { code, out } = await project.cli(['merge', 'old.html', ...INTO_ALL]);
    expect(out).to.include('2 failed, 4 passed, 2 skipped.');
    const { problems, messages, junit } = await readReports(project, code);
    expect(problems).to.deep.equal([]);
    expect(messages.all('source')[0].data).to.include('Scenario Outline: The <door> closes');
    expect(messages.all('attachment').map(({ mediaType }) => mediaType)).to.include('image/png');
    expect(junit.cases[0].failure[0].inner).to.include("-     'Michael'\n+     'Buzz'");
  });
});

describe('a merge that lacks results', () => {
  it('fails for the files that --bail kept from the workers of --parallel', async () => {
    const slow = [...'bcdef'].map((name) => [`test/${name}.js`, script("it('waits', () => sleep(300));")]);
    const project = new Project({ 'test/a.js': "it('a', () => x);", ...Object.fromEntries(slow) });
    await project.mocha(['--parallel', '--jobs', '2', '--bail'], {
      env: { FREDASTAIRE_REPORT: 'first.html' },
    });
    const { stderr } = await project.cli(['merge', 'first.html', '--report', 'all.xml']);
    expect(stderr).to.match(/incomplete. It has no results for \d of its files/);
  });

  const others = {
    'a global teardown': 'exports.mochaGlobalTeardown = () => assert(!process.env.FIRST);',
    'an error after the run':
      'exports.mochaGlobalTeardown = () => void setTimeout(() => assert(!process.env.FIRST), 50);',
  };
  for (const [what, code] of Object.entries(others)) {
    it(`still fails for ${what} when a rerun has passed the failed test`, async () => {
      const project = withOwnModules(
        new Project({
          'g.js': script(code),
          'test/a.js': script("it('a', () => assert(!process.env.FIRST));"),
        }),
      );
      await runTest(project, ['-r', 'g.js', '--report', '1.html'], { FIRST: '1' });
      expect((await runTest(project, ['-r', 'g.js', '--report', '2.html', '--failed'])).code).to.equal(0);
      expect((await project.cli(['merge', '1.html', '2.html', '--report', 'all.xml'])).code).to.equal(1);
    });
  }

  it('leaves no earlier report in place of one whose input it cannot read', async () => {
    const project = new Project({ 'all.xml': 'green' });
    expect((await project.cli(['merge', 'gone.html', '--report', 'all.xml'])).code).to.equal(1);
    expect(project.read('all.xml')).to.include('The merge failed').and.include('gone.html');
  });
});
