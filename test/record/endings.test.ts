import { once } from 'node:events';
import { expect } from 'chai';
import { itOnPosix } from '../support/posix';
import { host, lines, script, story } from '../support/project';
import { ALL_FORMATS, linesOf, outline, readReports, report } from './support';

const PARALLEL = ['--parallel', '--jobs', '2'];

describe('a report and the end of its run', () => {
  it('stops before any test on a path that cannot be written, or that tells no format', async () => {
    const project = story('', `it('a', () => log('ran'));`, { file: '', 'folder.html/a': '' });
    const reasons = {
      'file/r.xml': 'Error: Cannot write the report file/r.xml: a part of its path is a file.',
      'folder.html': 'Error: Cannot write the report folder.html: it is a folder.',
      // This folder exists and takes no other, on which Node's own way of making folders never returns.
      ...(process.platform === 'linux' && {
        '/proc/a/r.xml': 'Error: Cannot write the report /proc/a/r.xml',
      }),
      'r.txt': 'Error: The name of the report r.txt tells no format.',
    };
    for (const [path, reason] of Object.entries(reasons)) {
      const { code, out } = await project.mocha([], { env: { FREDASTAIRE_REPORT: path } });
      expect([code, lines(out).length], out).to.deep.equal([1, 1]);
      expect(out).to.include(reason);
    }
  });

  it('fails the run, and the other reports, when one cannot be written in the end', async () => {
    const project = story(
      '',
      `it('a', () => { const fs = require('fs'); fs.rmSync('z.xml'); fs.mkdirSync('z.xml'); });`,
    );
    const { code, problems } = await report(project, [], {
      FREDASTAIRE_REPORT: `${ALL_FORMATS.FREDASTAIRE_REPORT},z.xml`,
    });
    expect([code, problems]).to.deep.equal([1, ['Cannot write the report z.xml: it is a folder.']]);
  });

  const failures: [string, string, string, string[]?, object?][] = [
    [
      'a forbidden warning',
      `addSteps({ ok() {} }); it('b', () => {});`,
      'forbids any',
      [],
      { FREDASTAIRE_FORBID_WARNINGS: '1' },
    ],
    ['a mistake', `describe('a', () => { given('ok'); }); it('b', () => {});`, 'has steps and no test'],
    ['--fail-zero', '', 'though none of its tests did', ['--fail-zero']],
    ['a file that does not load', 'throw new Error("no");', 'The run is incomplete.'],
    [
      'a failure after the end',
      `it('a', () => { process.once('beforeExit', async () => assert.fail('late')); });`,
      'though none of its tests did',
    ],
    [
      'an uncaught error after the end',
      `it('a', () => { process.once('beforeExit', () => setTimeout(() => assert.fail('late'))); });`,
      'though none of its tests did',
    ],
    ['a test that leaves the disk mocked', `it('a', () => require('mock-fs')());`, 'The run is incomplete.'],
    [
      'an attachment that cannot be saved',
      `it('a', () => attach('b', 'c'));`,
      '"b" could not be saved',
      [],
      { FREDASTAIRE_ATTACHMENTS: 'steps.js' },
    ],
    [
      'a worker that exits',
      `it('a', () => process.exit(0));`,
      'incomplete. A worker gave no results',
      PARALLEL,
    ],
    [
      'SIGKILL',
      `it('a', () => process.kill(process.pid, 'SIGKILL'));`,
      'incomplete. It is still running, or its process was killed.',
    ],
  ];
  for (const [title, spec, problem, args, env] of failures) {
    it(`is not green after ${title}`, async () => {
      const project = story('ok: () => {}', spec, { 'test/b.js': '' });
      const { code, problems } = await report(project, args, env);
      expect(code).to.not.equal(0);
      expect(problems.join()).to.include(problem);
    });
  }

  it('names what ran when the process exited, and what never did', async () => {
    const project = story(
      `ok: () => {}, exits: () => process.exit(0)`,
      `describe('a', () => { thus('ok').and('exits').but('ok'); });`,
    );
    const { record, problems } = await report(project);
    expect(problems[0]).to.include('The run is incomplete. The process ended before the run did');
    expect(outline(record).filter((line) => !line.includes('!'))).to.deep.equal(
      linesOf(`
        # a
          [passed] Then ok
            Then ok
          [failed] And exits
            And exits (failed)
          [notRun] But ok`),
    );
  });

  it('has root hooks, with their attachments and failures, as hooks of the run in Messages', async () => {
    const spec = `before(() => attach('log', 'up')); before(() => assert.fail('down')); it('a', () => {});`;
    const { counts, messages } = await report(story('', spec));
    expect(counts).to.include({ failed: 1, notRun: 1 });
    const ends = messages.all('testRunHookFinished');
    expect(ends.map(({ result }) => result.status)).to.deep.equal(['PASSED', 'FAILED']);
    expect(messages.all('attachment')[0]).to.include({
      body: 'up',
      testRunHookStartedId: ends[0].testRunHookStartedId,
    });
  });

  it('is green after process.exit(0) in a last root hook', async () => {
    const { code, counts } = await report(story('', `it('a', () => {}); after(() => process.exit(0));`));
    expect([code, counts.passed]).to.deep.equal([0, 1]);
  });

  for (const args of [[], PARALLEL]) {
    itOnPosix(`has the tests so far after SIGINT ${args.join(' ')}`, async () => {
      const project = story(
        `waits: () => { require('fs').writeSync(1, 'waiting'); return sleep(60000); }`,
        `describe('a', function () { this.timeout(0); it('first', () => {}); thus('waits'); it('last', () => {}); });`,
        { 'test/b.js': script('') },
      );
      const child = project.start(host.node, project.mochaArgs([...args, '--reporter', 'dot']), {
        env: ALL_FORMATS,
      });
      child.stdout.on('data', (text) => String(text).includes('waiting') && child.kill('SIGINT'));
      const [code] = await once(child, 'close');
      const { counts, problems } = await readReports(project, code);
      expect([code, counts]).to.deep.equal([130, { passed: 1, failed: 1, skipped: 0, notRun: 1 }]);
      expect(problems).to.deep.equal(['The run is incomplete. It was interrupted by SIGINT.']);
    });
  }
});
