import { expect } from 'chai';
import { host, Project } from '../support/project';
import { COMMAND, follow, withOwnModules } from './support';

const steps = (body: string) =>
  `import fs from 'node:fs'; import { addSteps, cleanup } from 'fredastaire'; addSteps({ a: () => { ${body} } });`;
const WAITS =
  "cleanup(() => console.log('cleaned')); console.log('waiting'); return new Promise((go) => setTimeout(go, 50000));";

describe('fredastaire test --watch', () => {
  let child;
  afterEach(() => child.kill('SIGTERM'));

  function watch(project: Project, ...args: string[]) {
    child = project.start(host.node, [
      COMMAND,
      'test',
      '--watch',
      '--timeout',
      '0',
      '-r',
      'steps.mjs',
      ...args,
    ]);
    const { until, ended } = follow(child);
    return { until, ended, run: () => until('Watching for changes.') };
  }

  it('reloads ES modules, interrupts a run for a change, and obeys its keys', async () => {
    const project = withOwnModules(
      new Project({ 'steps.mjs': steps('return false;'), 'test/a.mjs': "thus('a'); it('other', () => {});" }),
    );
    const { until, run, ended } = watch(project);
    expect(await run()).to.include('1 passing, 1 failing');
    child.stdin.write('f');
    expect(await run()).to.include('0 passing, 1 failing');
    project.write({ 'steps.mjs': 'not JavaScript' });
    expect(await run())
      .to.include('steps.mjs changed.')
      .and.include('SyntaxError');
    project.write({ 'steps.mjs': steps(WAITS) });
    await until('waiting');
    project.write({ 'steps.mjs': steps("console.log('mended');") });
    expect(await run()).to.match(/cleaned[^]*mended[^]*1 passing/);
    child.stdin.write('a');
    expect(await run()).to.include('2 passing');
    project.write({ 'test/b.feature': 'Feature: F\nScenario: S\n* missing' });
    expect(await run()).to.include('test/b.feature:2');
    child.stdin.write('q');
    expect(await ended).to.equal(1);
  });

  it("is not set off by a run's own output, takes Mocha's globs, and cleans up on a signal", async () => {
    const writes =
      "for (const name of ['out.json', 'out.log', 'made/a.js', '.hidden/a.js']) fs.writeFileSync(name, '1');";
    const project = withOwnModules(
      new Project({
        'steps.mjs': steps(
          `${writes} if (fs.existsSync('data/wait.txt')) { ${WAITS} } return new Promise((go) => setTimeout(go, 400));`,
        ),
        'test/a.mjs': "thus('a');",
        'made/a.js': '',
        '.hidden/a.js': '',
        'data/a.txt': '',
      }),
    );
    const { until, run, ended } = watch(project, '--watch-ignore', 'made', '--watch-files', 'data/*.txt');
    expect(await run())
      .to.include('1 passing')
      .and.not.include('changed');
    // A file's time is coarser than the clock.
    await new Promise((go) => setTimeout(go, 50));
    project.write({ 'input.json': '{}' });
    expect((await run()).match(/\S+ changed/g)).to.deep.equal(['input.json changed']);
    project.write({ 'data/wait.txt': '' });
    expect(await until('waiting')).to.include('data/wait.txt changed');
    child.kill('SIGTERM');
    await until('cleaned');
    expect(await ended).to.equal(143);
  });

  it('lets a run finish that writes code, and ignores a write that changes no byte', async () => {
    // The wait is for the watcher to hear of the file. Under load the run may end first, which gives the same result.
    const body = "fs.writeFileSync('generated.js', '1'); return new Promise((go) => setTimeout(go, 300));";
    const project = withOwnModules(new Project({ 'steps.mjs': steps(body), 'test/a.mjs': "thus('a');" }));
    const { until, run } = watch(project);
    const first = (await until('generated.js was written during the run')) + (await run());
    expect(first).to.include('1 passing').and.not.include('changed');
    project.write({ 'steps.mjs': steps(body), 'test/a.mjs': "thus('a'); it('b', () => {});" });
    const second = await until('2 passing');
    expect(second.match(/\S+ changed/g)).to.deep.equal(['test/a.mjs changed']);
  });

  it('stops restarting for a file that every run changes, and names it', async () => {
    const body = "fs.appendFileSync('generated.js', '1'); return new Promise((go) => setTimeout(go, 500));";
    const files = { 'steps.mjs': steps(body), 'test/a.mjs': "thus('a');", 'generated.js': '' };
    const project = withOwnModules(new Project(files));
    const { until, run, ended } = watch(project);
    await until('generated.js was written during the run');
    await run();
    child.stdin.write('q');
    expect([await ended, project.read('generated.js')]).to.deep.equal([0, '1111']);
  });

  it('runs again on Enter, and filters by name within the filter that it began with', async () => {
    const spec = "for (const title of ['red fox', 'red hen', 'grey fox']) it(title, () => {});";
    const project = withOwnModules(new Project({ 'steps.mjs': '', 'test/a.mjs': spec }));
    const { run } = watch(project, '--fgrep', 'grey', '--invert');
    expect(await run()).to.include('2 passing');
    child.stdin.write('pFOXq\u007f\r');
    expect(await run()).to.match(/red fox\s+1 passing[^]*Only tests with "FOX"/);
    child.stdin.write('\n');
    expect(await run()).to.match(/Running again[^]*1 passing/);
    child.stdin.write('a');
    expect(await run()).to.include('2 passing');
  });
});
