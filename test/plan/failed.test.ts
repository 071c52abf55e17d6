import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { PARALLEL, runTest, withOwnModules } from '../cli/support';
import { Project, script } from '../support/project';

/** `act('a')` says that it ran, and fails if the variable FAIL names it. */
const STEPS =
  script(`globalThis.act = (word) => { log('ran', word); assert(!process.env.FAIL.split(' ').includes(word)); };
addSteps({ 'do {word}': (word) => act(word) });`);
const tests = (...words: string[]) => words.map((word) => `it('${word}', () => act('${word}'));`).join('\n');

function setUp(files: Record<string, string>, mode: string[] = []) {
  const project = withOwnModules(new Project({ 'steps.js': STEPS, ...files }));
  const run = (failing: string, ...args: string[]) =>
    runTest(project, ['-r', 'steps.js', ...mode, ...args], { FAIL: failing });
  return { project, run };
}

describe('--failed', () => {
  for (const mode of [[], PARALLEL]) {
    it(`runs what failed and what that held up, at the lines that it printed ${mode[0] ?? ''}`, async () => {
      const { run } = setUp(
        {
          'test/a.js': script(`${tests('a', 'b')}
            describe('S', () => {
              given('do set');
              ${tests('c')} describe('in', () => { ${tests('d')} });
            });
            describe('T', () => { let n = 0; afterEach(() => act('after' + n++));
              ${tests('e', 'f', 'g')}
            });
            describe('U', () => { ${tests('h')}
              it('i', () => void cleanup(() => act('clean'))); });`),
          'test/b.feature': 'Feature: F\nScenario Outline: O\n* do <r>\nExamples:\n|r|\n|r1|\n|r2|',
          'test/c.js': tests('z'),
        },
        mode,
      );
      const first = await run('b set after1 clean r2');
      const places = first.said.slice(1).map((line) => line.split(' ')[0]);
      expect(places).to.have.members([
        'test/a.js:2',
        'test/a.js:4',
        'test/a.js:9',
        'test/a.js:13',
        'test/b.feature:7',
      ]);
      const again = await run('', '--failed');
      expect([again.ran, again.code, again.stderr]).to.deep.equal([
        'after0 after1 b c clean d f g r2 set',
        0,
        '',
      ]);
      const last = await run('', '--failed');
      expect(last.said).to.deep.equal(['No failure is on record, so everything runs.']);
      expect(last.ran).to.match(/^a .* z$/);
    });
  }

  it('keeps a failure until its test has run again', async () => {
    const { run } = setUp({ 'test/a.js': tests('a', 'b', 'c', 'd'), 'other/e.js': tests('e', 'f') });
    await run('a b c e', 'test', 'other');
    await run('', 'test/a.js:1');
    await run('', '--dry-run');
    expect((await run('b', '--failed', '--bail')).ran).to.equal('b');
    expect((await run('e', '--failed', 'other')).ran).to.equal('e');
    expect((await run('', '--failed')).ran).to.equal('b c e');
  });

  it('runs the whole file of a renamed test, and everything for a renamed file', async () => {
    const { project, run } = setUp({ 'test/a.js': tests('a', 'b'), 'test/z.js': tests('z') });
    await run('a');
    project.write({ 'test/a.js': tests('x', 'b') });
    expect((await run('x', '--failed')).ran).to.equal('b x');
    fs.renameSync(path.join(project.dir, 'test/a.js'), path.join(project.dir, 'test/b.js'));
    const { ran, said } = await run('x', '--failed');
    expect([ran, said[0]]).to.deep.equal([
      'b x z',
      'test/a.js failed last time and is gone, so everything runs.',
    ]);
    expect((await run('', '--failed')).ran).to.equal('x');
  });

  it('runs all that is left after a run that was killed, or that lost a file', async () => {
    const dies = "it('dies', () => process.env.FAIL === 'kill' && process.kill(process.pid, 'SIGKILL'));";
    const { run } = setUp({
      'test/a.js': `${dies}${tests('a', 'b')}`,
      'test/z.js': `act('load'); ${tests('z')}`,
    });
    await run('a');
    await run('kill');
    // This one clears z, and does not reach what the other died in.
    await run('', 'test/z.js');
    expect((await run('', '--failed')).ran).to.equal('a b load');
    await run('a load', ...PARALLEL);
    expect((await run('', '--failed', ...PARALLEL)).ran).to.equal('a b load z');
  });

  it('does not forget a crash for a --failed that names another file', async () => {
    const dies = "it('dies', () => process.env.FAIL === 'kill' && process.kill(process.pid, 'SIGKILL'));";
    const { run } = setUp({ 'test/a.js': `${dies}${tests('a')}`, 'test/z.js': tests('z') });
    await run('kill');
    await run('z', '--failed', 'test/z.js');
    expect((await run('kill', '--failed')).code).to.not.equal(0);
  });

  it('runs everything after an error that no test owns', async () => {
    const { run } = setUp({
      'test/a.js': "describe('A', () => { it('a', () => { later.then( () => act('late')); }); });",
      'test/b.js': `let go; globalThis.later = new Promise((resolve) => (go = resolve));
        describe('B', () => { it('b', (done) => { go(); setTimeout(done, 20); }); }); describe('C', () => { ${tests('c')} });`,
    });
    expect((await run('late')).code).to.equal(1);
    expect((await run('late', '--failed')).ran).to.equal('c late');
  });

  it('keeps its cache at one size when a file fails after its run again and again', async () => {
    const late = "it('a', () => { setTimeout(() => act('late'), 200); });";
    const { project, run } = setUp({ 'test/a.js': late, 'test/b.js': tests('b') });
    const folder = 'node_modules/.cache/fredastaire';
    const entriesAfter = async (...args: string[]) => {
      expect((await run('late', ...args)).code).to.equal(1);
      const name = fs.readdirSync(path.join(project.dir, folder)).find((each) => each.startsWith('failures'));
      return project.read(`${folder}/${name}`).split('{').length;
    };
    await entriesAfter();
    expect(await entriesAfter('test/a.js')).to.equal(await entriesAfter('test/a.js'));
    expect((await run('', '--failed')).ran).to.equal('b late');
  });

  it('takes a damaged cache for none, and does not fail for one that it cannot write', async () => {
    const { project, run } = setUp({ 'test/a.js': tests('a', 'b') });
    await run('a');
    const folder = 'node_modules/.cache/fredastaire';
    const file = `${folder}/${fs.readdirSync(path.join(project.dir, folder))[0]}`;
    const whole = project.read(file);
    for (const damaged of [whole.slice(0, -9), whole.replace(/\[".*"\]/, '[7]')]) {
      project.write({ [file]: damaged });
      expect(await run('', '--failed')).to.include({ ran: 'a b', code: 0 });
    }
    fs.rmSync(path.join(project.dir, folder), { recursive: true });
    project.write({ [folder]: '' });
    expect(await run('')).to.include({ code: 0, stderr: '' });
    expect((await run('a')).said[0]).to.include('could not be kept');
  });
});
