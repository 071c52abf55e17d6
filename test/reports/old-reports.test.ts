import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { COMMAND, withOwnModules } from '../cli/support';
import { itOnPosix } from '../support/posix';
import { host, Project } from '../support/project';

const REPORTS = ['--report', 'r.html', '--report', 'r.xml'];

/** It has the reports of a run that passed. */
async function greenProject() {
  const project = withOwnModules(new Project({ 'test/a.js': "it('a', () => {});" }));
  await project.cli(['test', ...REPORTS, '--report', 'input.html']);
  expect(project.read('r.html')).to.include('<title>Passed');
  return project;
}

/** Runs the command where no file may grow beyond this many blocks, as on a disk that is full. */
function withRoomFor(blocks: number, project: Project, ...args: string[]) {
  const options = { env: { NODE_V8_COVERAGE: '' } };
  return project.exec(
    'sh',
    ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', host.node, COMMAND, ...args],
    options,
  );
}

const reportsIn = (project: Project) => fs.readdirSync(project.dir).filter((name) => /^r\.|tmp$/.test(name));

describe('the report of an earlier run', () => {
  for (const mode of [[], ['--workers', '2']]) {
    itOnPosix(`is removed if the disk is full ${mode[0] ?? ''}`, async () => {
      const project = await greenProject();
      const { code, out } = await withRoomFor(0, project, 'test', ...REPORTS, ...mode);
      expect([code, reportsIn(project)]).to.deep.equal([1, []]);
      expect(out).to.include('Cannot write the report r.html');
    });
  }

  it('is replaced although another report has a wrong name', async () => {
    for (const command of [['test'], ['merge', 'input.html']]) {
      const project = await greenProject();
      const { code, out } = await project.cli([...command, '--report', 'r.txt', ...REPORTS]);
      expect(code).to.equal(1);
      expect(out).to.include('r.txt tells no format');
      expect(project.read('r.html')).to.include('<title>Failed');
    }
  });

  it('is replaced by a merge that is given no page, or cannot read the settings', async () => {
    const project = await greenProject();
    expect((await project.cli(['merge', '--report', 'r.xml'])).code).to.equal(2);
    expect(project.read('r.xml')).to.include('The merge failed');
    project.write({ 'package.json': '{' });
    expect((await project.cli(['merge', 'input.html', '--report', 'r.html'])).code).to.equal(1);
    expect(project.has('r.html')).to.equal(false);
  });

  it('is gone when a merge is killed', async () => {
    const project = (await greenProject()).write({
      'kill.js': "require('zlib').gunzipSync = () => process.kill(process.pid, 'SIGKILL');",
    });
    const { code } = await project.node(['-r', './kill.js', COMMAND, 'merge', 'input.html', ...REPORTS]);
    expect([code, reportsIn(project)]).to.deep.equal([null, []]);
  });

  itOnPosix('does not pass when a merge can write only some of its reports', async () => {
    const project = await greenProject();
    const { code } = await withRoomFor(20, project, 'merge', 'input.html', '--report', 'r.xml', ...REPORTS);
    expect([code, reportsIn(project)]).to.deep.equal([1, ['r.xml']]);
    expect(project.read('r.xml')).to.include('The merge failed: Cannot write the report r.html');
  });

  it('is replaced when a glob makes an earlier merge an input', async () => {
    const project = await greenProject();
    await project.cli(['merge', 'input.html', '--report', 'all.html']);
    expect((await project.cli(['merge', 'all.html', 'input.html', '--report', 'all.html'])).code).to.equal(1);
    expect(project.read('all.html')).to.include('<title>Failed');
  });
});

describe('an input that a merge was to replace', () => {
  itOnPosix('stays as it was when the merge breaks off, under any of its names', async () => {
    const project = (await greenProject()).write({ 'folder.xml/a': '' });
    fs.symlinkSync(project.dir, path.join(project.dir, 'link'), 'junction');
    const page = project.read('r.html');
    const merges = [
      () => project.cli(['merge', 'r.html', 'gone.html', '--report', 'r.html']),
      () => project.cli(['merge', 'link/r.html', 'gone.html', '--report', 'r.html']),
      () => project.cli(['merge', 'r.html', '--report', 'r.html', '--report', 'folder.xml']),
      () => withRoomFor(0, project, 'merge', 'r.html', '--report', 'r.html'),
    ];
    for (const merge of merges) {
      const { code, stderr } = await merge();
      expect([code, project.read('r.html') === page], stderr).to.deep.equal([1, true]);
      expect(stderr).to.include('r.html is also an input, so it is left as it was.');
    }
  });
});
