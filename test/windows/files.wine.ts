import fs from 'node:fs';
import { expect } from 'chai';
import { script } from '../support/project';
import { until, WindowsProject } from './support';

/** Runs `use` while another program has some files open. With `isExclusive`, it lets nobody else open them. */
async function whileHeld(
  project: WindowsProject,
  files: string[],
  isExclusive: boolean,
  use: () => Promise<unknown>,
) {
  const holder = project.launch([
    '-e',
    `for (const file of ${JSON.stringify(files)}) fs.openSync(file, ${isExclusive ? 0x10000000 : 0});
     console.log('open');
     setInterval(() => fs.existsSync('release') && process.exit(), 50);`,
  ]);
  try {
    await until(() => holder.output().includes('open\n'), holder);
    await use();
  } finally {
    project.write({ release: '' });
    await holder.ended;
  }
}

const namesIn = (project: WindowsProject, folder: string) =>
  fs.readdirSync(`${project.dir}/${folder}`).map((name) => `${folder}/${name}`);

describe('files that another program has open on Windows', () => {
  const spec = (word: string) =>
    script(`it('keeps', () => matchSnapshot('${word}')); it('fails ${word}', () => assert.fail());`);

  it('replaces a report, the rerun list and a snapshot', async () => {
    const project = new WindowsProject({ 'test/a.js': spec('old') });
    const args = ['test', '--update-snapshots', '--report', 'out\\report.xml'];
    await project.expectRun(args, 1, '1 passing');
    const [snapshot] = namesIn(project, 'test/__snapshots__/a.js-snapshots');
    const held = ['out/report.xml', snapshot, ...namesIn(project, 'node_modules/.cache/fredastaire')];
    project.write({ 'test/a.js': spec('new') });
    await whileHeld(project, held, false, async () => {
      expect((await project.expectRun(args, 1, '1 passing')).out).not.to.match(/EPERM|cannot/i);
    });
    expect(project.read('out/report.xml')).to.include('fails new');
    expect(project.read(snapshot)).to.equal('new\n');
    expect(namesIn(project, 'out')).to.deep.equal(['out/report.xml']);
    expect((await project.expectRun(['test', '--failed'], 1, '0 passing')).out).to.include('fails new');
  });

  it('says what to do if the program shares a report with nobody', async () => {
    const project = new WindowsProject({ 'test/a.js': "it('passes', () => {});", 'report.xml': 'old' });
    await whileHeld(project, ['report.xml'], true, () =>
      project.expectRun(
        ['test', '--report', 'report.xml'],
        1,
        'Error: Cannot write the report report.xml: it is read-only, or another program has it open. ' +
          'Make it writable, or close that program. report.xml is out of date, and cannot be removed. Do not use it.',
      ),
    );
  });
});
