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
});
