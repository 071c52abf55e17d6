import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { PARALLEL, runTest, withOwnModules } from '../cli/support';
import { lines, Project, script } from '../support/project';

const says = (word: string, how = 'it') =>
  `${how}('${word}', () => console.log('ran ${word.split(' ')[0]}'));`;
const RED = "it('red', () => { console.log('ran red'); throw new Error('red'); });";
const SAY = script(
  "addSteps({ 'say {word}': (word) => log('ran', word), 'odd {int}': (n) => (log('ran', n), n % 2 === 1) });",
);
const projectOf = (files: Record<string, string>) =>
  withOwnModules(new Project({ '.mocharc.json': '{ "spec": "test/*.*js" }', ...files }));
const link = (project: Project, target: string, name: string) =>
  fs.symlinkSync(target, path.join(project.dir, name));

describe('a named file', () => {
  it('runs beside an .only in another file, and keeps to an .only of its own', async () => {
    const project = projectOf({
      'test/a.js': `${says('a', 'it.only')} describe.only('A', () => { ${says('b')} });`,
      'test/red.js': RED,
      'test/z.js': `describe('Z', () => { ${says('y', 'it.only')} ${says('z')} });`,
    });
    expect(await runTest(project, ['test/red.js'])).to.include({ ran: 'red', code: 1 });
    expect(await runTest(project, ['test/red.js', 'test/z.js'])).to.include({ ran: 'y', code: 0 });
  });

  it("runs beside an .only in a file of Mocha's --file", async () => {
    const project = withOwnModules(new Project({ 'setup.js': says('a', 'it.only'), 'test/red.js': RED }));
    expect(await runTest(project, ['--file', 'setup.js', 'test/red.js'])).to.include({
      ran: 'a red',
      code: 1,
    });
  });

  const importers = {
    'test/all.js': "require('./red.js');",
    'test/nested.js': `describe('all', () => { require('./red.js'); ${says('own')} });`,
    'test/all.mjs': "import './red.mjs';",
  };
  for (const [name, text] of Object.entries(importers)) {
    it(`runs though ${name} has imported it first`, async () => {
      const red = name.replace(/\w+(?=\.)/, 'red');
      const project = projectOf({ [name]: text, [red]: `\n${RED}`, 'test/z.js': says('z') });
      const { ran, code, said } = await runTest(project, [red, 'test/z.js']);
      expect([ran, code]).to.deep.equal(['red z', 1]);
      expect(said[1]).to.include(`${red}:2 `);
      expect(await runTest(project, ['--failed'])).to.include({ ran: 'red', code: 1 });
    });
  }

  it('has the tests of the specs that it imports, and not those that only call its helpers', async () => {
    const project = projectOf({
      'test/all.js': "require('./red.js'); exports.behave = () => " + says('shared'),
      'test/b.js': "require('./all.js').behave();",
      'test/red.js': RED,
    });
    expect((await runTest(project, ['test/all.js'])).ran).to.equal('red');
    expect((await runTest(project, ['test/b.js'])).ran).to.equal('shared');
  });

  it('runs the tests that it declares under --delay', async () => {
    const project = projectOf({
      // Mocha misses a run() that comes before it has loaded every file.
      'test/a.js': `process.once('loaded', () => setTimeout(() => { ${RED} run(); }, 200));`,
      'test/z.js': `${says('z')} process.emit('loaded');`,
    });
    expect(await runTest(project, ['test/a.js', '--delay'])).to.include({ ran: 'red', code: 1 });
  });

  for (const mode of [[], PARALLEL]) {
    it(`is found through a link, once ${mode[0] ?? ''}`, async () => {
      const project = projectOf({ 'test/red.js': RED, 'test/z.js': says('z') });
      link(project, '.', 'alias');
      const names = [path.join(project.dir, 'alias/test/red.js'), 'alias/alias/test/red.js:1'];
      expect(await runTest(project, [...names, ...mode])).to.include({ ran: 'red', code: 1 });
    });
  }

  it('is taken once from a folder with loops of links', async () => {
    const project = withOwnModules(
      new Project({
        'steps.js': SAY,
        'in/a.feature': 'Feature: F\nScenario: S\n* say a',
        'in/deep/b.js': says('b'),
      }),
    );
    link(project, '.', 'in/current');
    expect((await project.mocha(['in/a.feature', 'in/current/a.feature'])).stdout).to.include('1 passing');
    link(project, '..', 'in/deep/up');
    expect((await runTest(project, ['-r', 'steps.js', 'in', '--recursive'])).ran).to.equal('a b');
  });

  it('stops the run if Mocha ignores it, while a folder or a helper with no test is fine', async () => {
    const project = projectOf({
      'test/a.js': says('a'),
      'test/red.js': RED,
      'test/helper.js': '',
      'test/a.d.ts': '',
    });
    const ignoring = (...specs: string[]) => runTest(project, [...specs, '--ignore', 'test/red.js']);
    const { ran, code, said } = await ignoring('test/a.js', 'test/red.js');
    expect([ran, code, said.length]).to.deep.equal(['', 1, 1]);
    expect(said[0]).to.include('test/red.js selects nothing: Mocha is told to ignore it');
    expect(await ignoring('test', 'test/helper.js', 'test/a.d.ts')).to.include({ ran: 'a', code: 0 });
    const alone = await ignoring('test/helper.js');
    expect([alone.code, alone.stderr.includes('No test is selected')]).to.deep.equal([1, true]);
  });
});

describe('a test that is declared during the run', () => {
  const files = {
    'test/a.js': `describe('A', () => {
      before(async () => { await null; describe('rows', () => { before(() => console.log('ran hook')); ${RED.replace("'red'", "'red @late'")} }); });
      ${says('a')}
    });`,
    'test/z.js': says('z'),
  };

  it('goes through the same filters, and is listed under the file of its hook', async () => {
    const project = projectOf(files);
    expect(await runTest(project, ['--tags', 'not @late'])).to.include({ ran: 'a z', code: 0 });
    expect((await project.mocha([], { env: { FREDASTAIRE_TAGS: 'not @late' } })).code).to.equal(0);
    expect(await runTest(project, ['test/a.js:3'])).to.include({ ran: 'a', code: 0 });
    expect(await runTest(project, ['test/a.js:1'])).to.include({ ran: 'a hook red', code: 1 });
    expect(await runTest(project, ['--failed'])).to.include({ ran: 'a hook red', code: 1 });
  });

  for (const mode of [[], PARALLEL]) {
    it(`fails the run if Mocha never gets to it ${mode[0] ?? ''}`, async () => {
      const project = projectOf({ 'test/a.js': `describe('A', () => { it('outer', () => { ${RED} }); });` });
      const { out, code } = await project.mocha(mode);
      expect(lines(out)).to.include('1 not run');
      expect(out).to.include(
        '1 of the run\'s tests never ran. The first is "red". It was declared during the run',
      );
      expect(code).to.equal(1);
    });
  }
});

describe('what --failed runs', () => {
  it('follows a row of an outline or of a table by its values', async () => {
    const files = (...rows: number[]) => ({
      'test/e.feature': `Feature: F\nScenario Outline: O\nThen odd <n>\nExamples:\n|n|\n${rows.map((n) => `|${n}|`).join('\n')}`,
      'test/t.js': script(
        `it.each(${JSON.stringify(rows.map((n) => ({ kind: 'x', n: n + 10 })))})('<kind>', async ({ n }) => assert(await step('odd ' + n)));`,
      ),
    });
    const project = withOwnModules(new Project({ 'steps.js': SAY, ...files(1, 2) }));
    await runTest(project, ['-r', 'steps.js']);
    project.write(files(1, 3, 2));
    expect(await runTest(project, ['-r', 'steps.js', '--failed'])).to.include({ ran: '12 2', code: 2 });
  });

  const late = {
    'a rejection after the last test':
      'after(() => void setTimeout(() => process.env.BAD && Promise.reject(new assert.AssertionError({})), 50));',
    'an exit code set after the last test':
      'after(() => void setTimeout(() => process.env.BAD && assert.fail(), 50));',
    'a load error': 'assert(!process.env.BAD);',
  };
  for (const [what, code] of Object.entries(late)) {
    it(`is the whole request after ${what}`, async () => {
      const project = projectOf({
        'test/a.js': script(`${code} ${says('a')} ${says('b @slow')}`),
        'test/red.js': RED,
      });
      await runTest(project, ['test/red.js']);
      expect((await runTest(project, ['--tags', 'not @slow'], { BAD: '1' })).code).to.equal(1);
      expect((await runTest(project, ['--failed'])).ran).to.equal('a red');
    });
  }

  it('is everything after a configuration that does not load, or with the record of an earlier release', async () => {
    const project = projectOf({
      'test/a.js': says('a'),
      'test/red.js': RED,
    });
    await runTest(project, ['--report', 'r.xml', 'test/a.js']);
    project.write({ '.mocharc.cjs': 'module.exports = {,};' });
    await runTest(project, ['--report', 'r.xml']);
    expect(project.read('r.xml')).to.include('incomplete');
    project.write({ '.mocharc.cjs': 'module.exports = {};' });
    await runTest(project, ['test/red.js']);
    expect((await runTest(project, ['--failed'])).ran).to.equal('a red');

    const folder = 'node_modules/.cache/fredastaire';
    const file = `${folder}/${fs.readdirSync(path.join(project.dir, folder))[0]}`;
    project.write({ [file]: '{"version":1,"files":{},"partial":true}' });
    await runTest(project, ['test/red.js']);
    expect((await runTest(project, ['--failed'])).ran).to.equal('a red');
  });

  it('finds a failed test that was one of two with its title, that has moved, or that was only imported', async () => {
    const twin = "it('red', () => {});";
    const project = withOwnModules(new Project());
    const histories = [
      [{ 'test/a.js': RED }, { 'test/a.js': twin + RED }],
      [{ 'test/a.js': twin + RED }, { 'test/a.js': twin + RED.replace("'red'", "'other'") }],
      [{ 'test/a.js': says('a') + RED }, { 'test/a.js': says('a'), 'test/b.js': RED }],
      [{ 'test/a.js': `require('./b.js'); ${says('a')}` }, {}],
    ];
    for (const [before, after] of histories) {
      fs.rmSync(path.join(project.dir, 'node_modules/.cache'), { recursive: true, force: true });
      await runTest(project.write(before), ['test/a.js']);
      expect((await runTest(project.write(after), ['--failed'])).ran).to.include('red');
    }
  });

  it('stays in the shard that it failed in, whose root hooks may declare tests too', async () => {
    const project = projectOf({
      'test/a.js': `before(() => void describe('late', () => { ${says('late')} }));`,
      'test/b.js': says('b'),
      'test/red.js': RED,
    });
    expect((await runTest(project, ['--shard', '2/3'])).ran).to.equal('b late');
    for (const shard of ['1/2', '2/2']) {
      const run = (...more: string[]) =>
        runTest(project, ['--shard', shard, '--timings', 'none.html', ...more]);
      const { ran, code } = await run();
      if (code) expect(await run('--failed')).to.include({ ran, code });
    }
  });

  it('does not lose the tests of a file that has been emptied', async () => {
    const project = projectOf({ 'test/a.js': RED, 'test/z.js': says('z') });
    await runTest(project);
    project.write({ 'test/a.js': '', 'test/z.js': says('z') + RED });
    const { code, stderr } = await runTest(project, ['--failed']);
    expect([code, stderr.includes('test/a.js failed last time, and has no test now')]).to.deep.equal([
      1,
      true,
    ]);
    expect((await runTest(project, ['--failed'])).ran).to.equal('red z');
  });
});

describe('fredastaire test --list', () => {
  const project = () =>
    projectOf({
      '.mocharc.json': '{ "require": "steps.js", "parallel": true }',
      'package.json': '{ "fredastaire": { "report": "r.xml" } }',
      'steps.js': `${SAY} log('loading'); setInterval(() => {}, 1000); exports.mochaGlobalSetup = () => log('ran setup');`,
      'test/a.js': `before(() => console.log('ran hook'));\ndescribe('A @x', () => {\n${says('a')}\nthus('say b'); });`,
      'test/e.feature': '@y\nFeature: F\nScenario Outline: O\n* odd <n>\nExamples:\n|n|\n|1|\n|2|',
      'features/left.feature': 'Feature: F',
    });

  it('prints the selected tests, and runs and writes nothing', async () => {
    const listed = project();
    const { stdout, said, code } = await runTest(listed, ['--list']);
    expect(lines(stdout)).to.deep.equal([
      'test/a.js:3  A @x › a',
      'test/a.js:4  A @x › Then say b',
      'test/e.feature:7  F › O #1',
      'test/e.feature:8  F › O #2',
    ]);
    expect(said).to.deep.equal([
      'features/left.feature is left out. Name the folder features, or add it to "spec" in Mocha\'s configuration.',
      'loading',
    ]);
    expect([code, listed.has('r.xml'), listed.has('node_modules/.cache')]).to.deep.equal([0, false, false]);
  });

  it('prints planned tests as JSON, and fails for none', async () => {
    const [{ id, ...rest }, ...others] = JSON.parse(
      (await runTest(project(), ['--list', '--json', 'test/e.feature:8'])).stdout,
    );
    expect([rest, others]).to.deep.equal([
      { file: 'test/e.feature', line: 8, titles: ['F', 'O #2'], tags: ['@y'] },
      [],
    ]);
    const elsewhere = JSON.parse((await runTest(project(), ['--list', '--json'])).stdout);
    expect(elsewhere[3].id).to.equal(id);
    expect(await runTest(project(), ['--list', '--json', '--tags', '@none'])).to.include({
      stdout: '[]\n',
      code: 1,
    });
  });
});

describe('check', () => {
  it('sees the TypeScript and the features that test would run', async () => {
    const files = {
      'test/a.spec.ts': "thus('in code' as string);",
      'test/b.js': says('b'),
      'test/in/c.feature': 'Feature: F\nScenario: S\n* in a feature',
    };
    const { stdout, code } = await withOwnModules(new Project(files)).cli(['check', '--json']);
    expect([code, ...JSON.parse(stdout).map(({ text }) => text)]).to.deep.equal([
      1,
      'in code',
      'in a feature',
    ]);
  });
});

describe('features that are left out', () => {
  it('get one line from check, unless Mocha is told to ignore them', async () => {
    const project = projectOf({
      'test/a.js': says('a'),
      'features/a.feature': '',
      'features/in/b.feature': '',
    });
    const { stderr, code } = await project.cli(['check']);
    expect([lines(stderr).length, code]).to.deep.equal([1, 0]);
    expect(stderr).to.include('features/a.feature and 1 more in features are left out');
    expect((await project.cli(['check', '--ignore', 'features/**'])).stderr).to.equal('');
  });
});

describe('a run that fails to start', () => {
  it('shows the error of a step file that throws', async () => {
    const project = projectOf({ 'test/a.js': says('a'), 'bad.js': "throw new Error('a ' + 'mistake');" });
    const { stderr, code } = await runTest(project, ['--steps', 'bad.js']);
    expect([code, stderr.includes('Error: a mistake')]).to.deep.equal([1, true]);
  });

  it('leaves no old report, whatever is wrong with its flags or settings', async () => {
    const project = projectOf({ 'test/a.js': says('a') });
    const starts = [
      () => runTest(project, ['--report=r.xml', '--tags', 'slow']),
      () => project.mocha([], { env: { FREDASTAIRE_REPORT: 'r.xml', FREDASTAIRE_SEED: 'x' } }),
    ];
    for (const start of starts) {
      project.write({ 'r.xml': 'green' });
      expect((await start()).code).to.be.above(0);
      expect(project.read('r.xml')).to.include('incomplete');
    }
  });
});

describe("a word in a title, under cucumber-js's rules", () => {
  it('is no tag', async () => {
    const project = withOwnModules(
      new Project({
        's.js':
          "require('fredastaire/cucumber').Given('I mention {word}', (who) => console.log('ran', who));",
        'a.feature':
          'Feature: To @admin\nScenario Outline: For <who>\n* I mention <who>\nExamples:\n|who|\n|@admin|\n@admin\nExamples:\n|who|\n|x|',
      }),
    );
    expect((await runTest(project, ['a.feature', '--steps', 's.js', '--tags', 'not @admin'])).ran).to.equal(
      '@admin',
    );
  });
});
