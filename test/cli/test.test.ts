import { expect } from 'chai';
import { readFlags } from '../../src/cli/run-tests/flags';
import { splitLines } from '../../src/loading/specs';
import { itOnPosix } from '../support/posix';
import { host, lines, Project, script, story } from '../support/project';
import { COMMAND, follow, PARALLEL, runTest, withOwnModules } from './support';

const says = (word: string) => `it('${word}', () => console.log('ran ${word}'));`;

describe('fredastaire test', () => {
  const typed = {
    'steps.ts':
      "import { addSteps } from 'fredastaire';\naddSteps({ 'say {word}': (word: string): void => console.log('ran', word) });",
    'test/a.spec.ts': "const word: string = 'ts';\nthus(`say ${word}`);",
    'test/a.spec.d.ts': "throw new Error('loaded');",
    'test/b.feature': 'Feature: F\nScenario: S\n* say feature',
    'test/c.js': says('js'),
  };

  for (const mode of [[], PARALLEL]) {
    it(`runs TypeScript and features with no configuration ${mode[0] ?? ''}`, async () => {
      const { ran, code, stderr } = await runTest(withOwnModules(new Project(typed)), [
        '-r',
        'steps.ts',
        ...mode,
      ]);
      expect([ran, code, stderr]).to.deep.equal(['feature js ts', 0, '']);
    });
  }

  it("keeps to the project's loader and endings, and takes the usual node-option with no second process", async () => {
    const project = withOwnModules(new Project(typed)).write({
      '.mocharc.json': '{ "node-option": ["import=tsx"], "extension": ["spec.ts"], "ui": "bdd" }',
      'test/d.spec.ts':
        "it('d', () => console.log('ran', String(process.ppid) === process.env.CALLER, ...process.execArgv));",
      'own.json': '{ "require": ["./own.js", "steps.ts"], "spec": "own.spec.js" }',
      'own.js': "require.extensions['.ts'] = function own() {};",
      'own.spec.js': "it('a', () => console.log('ran', require.extensions['.ts'].name));",
    });
    const { ran, stdout } = await runTest(project, ['--steps', 'st*.{js,ts}'], {
      CALLER: String(process.pid),
    });
    expect(ran).to.equal('feature ts');
    expect(stdout).to.include('ran true --import=tsx');
    expect((await runTest(project, ['--config', 'own.json'])).ran).to.equal('own');
  });

  it("passes on Mocha's flags, Node's flags and the exit code", async () => {
    const project = withOwnModules(
      story(
        '',
        "it('a', () => gc()); it('b', () => assert.fail());\nit('c', () => assert.fail()); it('not', () => assert.fail());",
      ),
    );
    const args = ['--', '--expose-gc', '--grep', 'not', '--invert', '--reporter', 'json'];
    const { stdout, said, code } = await runTest(project, args);
    expect(JSON.parse(stdout).stats).to.include({ passes: 1, failures: 2 });
    expect([said.slice(1), code]).to.deep.equal([['test/a.js:1  b', 'test/a.js:2  c'], 2]);
    const listed = await runTest(project, ['--list-interfaces']);
    expect([listed.stdout.includes('bdd'), listed.code]).to.deep.equal([true, 0]);
  });

  it('has a flag for each setting, which wins over its variable', async () => {
    const project = withOwnModules(
      new Project({
        'package.json': '{ "fredastaire": { "shuffle": true } }',
        'a.js': '',
        'b.js': '',
        '.mocharc.js':
          'console.log(JSON.stringify(Object.entries(process.env).filter(([name]) => /^FREDA/.test(name))));',
        'test/a.js': "it('@a', () => {});",
      }),
    );
    const args =
      '--tags @a --shard=1/1 --seed -5 --forbid-warnings --no-shuffle --steps a.js --steps {b,c}.js --report r.xml';
    const more = ['--attachments', 'out', '--world-parameters', '{"a": 1}', '--tags', ''];
    const { stdout, stderr } = await runTest(project, [...args.split(' '), ...more], {
      FREDASTAIRE_TAGS: '@b',
    });
    expect(stderr).to.equal('');
    expect(Object.fromEntries(JSON.parse(lines(stdout)[0]))).to.deep.equal({
      FREDASTAIRE_TAGS: '@a',
      FREDASTAIRE_SHARD: '1/1',
      FREDASTAIRE_SEED: '-5',
      FREDASTAIRE_FORBID_WARNINGS: '1',
      FREDASTAIRE_SHUFFLE: '0',
      FREDASTAIRE_STEPS: 'a.js,{b,c}.js',
      FREDASTAIRE_REPORT: 'r.xml',
      FREDASTAIRE_ATTACHMENTS: 'out',
      FREDASTAIRE_WORLD_PARAMETERS: '{"a": 1}',
    });
  });

  const slips = [
    ['--tags slow', '--tags="slow" is not valid', 2],
    ['--shard 3/2', '--shard="3/2" is not valid', 2],
    ['--seed x', '--seed must be a whole number', 2],
    ['--report --bail', '--report needs a value', 2],
    ['--no-tags', '--tags is no switch', 2],
    ['--failed=0', '--failed takes no value', 2],
    ['--steps gone/*.js', 'No file matches gone/*.js', 1],
    ['test/a.js test/gone.js', 'No test file matches "test/gone.js"', 1],
    ['test/a.js empty', 'No test file matches "empty"', 1],
    ['test/a.js test/gone.js:1', 'there is no file test/gone.js', 1],
    ['test:1', 'there is no file test', 1],
    ['--tags @none', 'No test is selected', 1],
    ['--forbid-warning', 'Did you mean --forbid-warnings?', 2],
    ['--tag @a', 'Did you mean --tags?', 2],
    ['--config misplaced.json', 'forbidWarnings is no option of Mocha', 1],
    ['--grep none', 'No test is selected', 1],
    ['--world-parameters {} --world-parameters {}', 'is given twice', 2],
    ['--import exits.js', '--import=NAME', 2],
    ['-r exits.js', 'no test ran', 1],
  ] as const;
  for (const [args, words, exitCode] of slips) {
    it(`runs nothing for ${args}, and says why in one line`, async () => {
      const files = {
        'test/a.js': says('a'),
        'empty/notes.txt': '',
        'exits.js': 'process.exit(0);',
        'misplaced.json': '{ "forbidWarnings": true }',
      };
      const { ran, said, code } = await runTest(withOwnModules(new Project(files)), args.split(' '));
      expect([ran, said.length, code], said.join('\n')).to.deep.equal(['', 1, exitCode]);
      expect(said[0]).to.include(words);
    });
  }

  it('finds features at any depth, and runs no script that lies among them', async () => {
    const feature = (word: string) => `Feature: F\nScenario: S\n* say ${word}`;
    const project = withOwnModules(
      new Project({
        'package.json': '{ "fredastaire": { "steps": "steps.ts" } }',
        'steps.ts': typed['steps.ts'],
        'features/a.feature': feature('top'),
        'features/in/deep/b.feature': `${feature('deep')}\nScenario: T\n* nobody knows this`,
        'features/in/tool.js': 'process.exit(3);',
        'features/.old/c.feature': feature('hidden'),
      }),
    );
    expect(await runTest(project, ['features'])).to.include({ ran: 'deep top', code: 1 });
    const { out, code } = await project.cli(['check', 'features']);
    expect([lines(out)[0], code]).to.deep.equal([
      'features/in/deep/b.feature:5: undefined step "nobody knows this"',
      1,
    ]);
  });

  it('leaves no green report when a step file fails to load', async () => {
    const project = withOwnModules(
      new Project({ 'test/a.js': says('a'), 'broken.js': 'throw new Error();' }),
    );
    await runTest(project, ['--report', 'r.xml']);
    expect(project.read('r.xml')).to.not.include('incomplete');
    await runTest(project, ['--report', 'r.xml', '-r', 'broken.js']);
    expect(project.read('r.xml')).to.include('incomplete');
  });

  it("takes none of Mocha's flags for a misspelling of its own", async () => {
    const flags = (await new Project().mocha(['--help'])).stdout.match(/--[a-z][\w-]+/g);
    expect(readFlags(flags).mochaArgs).to.deep.equal(flags).and.include('--reporter');
  });

  it('keeps what passes each --tags', async () => {
    const project = withOwnModules(
      new Project({ 'test/a.js': ['@a', '@a @b', '@b @c', '@c'].map(says).join('\n') }),
    );
    const { stdout } = await runTest(project, ['--tags', '@a or @c', '--tags', 'not @b']);
    expect(lines(stdout).filter((line) => line.startsWith('ran'))).to.deep.equal(['ran @a', 'ran @c']);
  });

  it('lets a shard, or someone who says so, select no test', async () => {
    const project = withOwnModules(new Project({ 'test/a.js': says('a') }));
    expect((await runTest(project, ['--tags', '@none', '--shard', '1/2'])).code).to.equal(0);
    expect((await runTest(project, ['--tags', '@none', '--no-fail-zero'])).code).to.equal(0);
  });

  it('runs only the files that are named, once, with the hooks and steps of the configured ones', async () => {
    const project = withOwnModules(
      new Project({
        '.mocharc.json': '{ "spec": "test/*" }',
        'test/a.js': script(
          `addSteps({ step: () => log('ran step') }); before(() => log('ran hook')); ${says('a')}`,
        ),
        'test/b.feature': 'Feature: F\nScenario: S\n* step',
      }),
    );
    expect((await runTest(project, ['./test/b.feature'])).ran).to.equal('hook step');
  });

  for (const flags of [[], ['--node-option', 'expose-gc']]) {
    itOnPosix(`cleans up and fails when it is interrupted ${flags[0] ?? ''}`, async () => {
      const project = withOwnModules(
        story(
          "wait: () => { cleanup(() => log('cleaned')); log('waiting'); return sleep(50_000); }",
          "thus('wait');",
        ),
      );
      const child = project.start(host.node, [COMMAND, 'test', '-r', 'steps.js', '--timeout', '0', ...flags]);
      const { until, ended } = follow(child);
      await until('waiting');
      child.kill('SIGTERM');
      await until('cleaned');
      expect(await ended).to.equal(143);
    });
  }

  it('tells lines from the colons of a path', () => {
    const split = (spec: string) => splitLines(spec, (path) => path === 'at 12:30');
    expect(split('C:\\my tests\\a.feature:4:19')).to.deep.equal(['C:\\my tests\\a.feature', [4, 19]]);
    expect(split('C:\\a.feature')).to.deep.equal(['C:\\a.feature', []]);
    expect(split('a:1/b:c.js:7')).to.deep.equal(['a:1/b:c.js', [7]]);
    expect(split('at 12:30')).to.deep.equal(['at 12:30', []]);
    expect(split('at 12:30:2')).to.deep.equal(['at 12:30', [2]]);
    expect(split(':3')).to.deep.equal([':3', []]);
  });
});
