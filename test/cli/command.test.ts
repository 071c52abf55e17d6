import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import sinon from 'sinon';
import { paint } from '../../src/cli/output';
import { host, lines, Project, script, story } from '../support/project';

describe('fredastaire check and steps', () => {
  const project = () =>
    story(
      `twice: () => {},
      used: () => log('ran'),
      '{int} cukes': () => step('nested'),
      '1 {word}': () => { /* step('unused') */ other.step('not ours'); },
      nested: () => {},
      unused: () => {} }); addSteps({
      twice: () => {},`,
      `describe.only('A', () => {
        given('used').and('twice');
        for (const n of [1, 2]) and('2 cukes');
        it('a', () => step('mising'));
      });
      describe.skip('B', () => { when('1 cukes'); thus('missing'); });
      log('noise');`,
      {
        'test/b.feature': 'Feature: F\nBackground:\n* used\nScenario: 1\n* gone\nScenario: 2\n* used',
        '.mocharc.json':
          '{ "require": "steps.js", "extension": ["js", "feature"], "parallel": true, "forbid-only": true, "grep": "none" }',
      },
    );

  it("check lists what is wrong, by Mocha's configuration, and runs nothing", async () => {
    const { stdout, code } = await project().cli(['check', '--json'], { env: { FREDASTAIRE_TAGS: '@none' } });
    expect(JSON.parse(stdout)).to.deep.equal([
      { kind: 'ambiguous', text: '1 cukes', file: 'test/a.js', line: 6 },
      { kind: 'undefined', text: 'missing', file: 'test/a.js', line: 6 },
      { kind: 'undefined', text: 'gone', file: 'test/b.feature', line: 5 },
      { kind: 'undefined', text: 'mising', file: 'test/a.js', line: 4 },
      { kind: 'replaced', text: 'twice', file: 'steps.js', line: 1 },
      { kind: 'unused', text: 'unused', file: 'steps.js', line: 6 },
    ]);
    expect(code).to.equal(1);
    const text = lines((await project().cli(['check'])).out);
    expect([text[0], text.at(-1)]).to.deep.equal([
      'test/a.js:6: ambiguous step "1 cukes"',
      '6 steps defined: 1 ambiguous, 3 undefined, 1 replaced, 1 unused',
    ]);
  });

  it('check fails on unused steps only with --strict, and waits under --delay', async () => {
    const small = story('a: () => {}, b: () => {},', '', {
      'deep/in/a.cjs': "setTimeout(() => { thus('a'); run(); });",
      'rc.json': '{ "delay": true }',
    });
    const args = [
      'check',
      '-r',
      'steps.js',
      'deep',
      '--recursive',
      '--extension',
      'cjs',
      '--config',
      'rc.json',
    ];
    expect(await small.cli(args)).to.include({
      code: 0,
      out: 'steps.js:1: unused step "b"\n2 steps defined: 1 unused\n',
    });
    expect((await small.cli([...args, '--strict'])).code).to.equal(1);
  });

  it('steps gives the catalogue, even with no tests', async () => {
    const catalogue = JSON.parse((await project().cli(['steps', '--json'])).stdout);
    expect(catalogue.slice(0, 3)).to.deep.equal([
      { name: 'twice', file: 'steps.js', line: 7, uses: 1 },
      { name: 'used', file: 'steps.js', line: 2, uses: 3 },
      { name: '{int} cukes', file: 'steps.js', line: 3, uses: 2 },
    ]);
    const bare = new Project({ 'steps.js': script("addSteps({ 'a %s': () => {} });") });
    expect(await bare.cli(['steps', '-r', 'steps.js'])).to.include({
      code: 0,
      out: 'a %s  steps.js:1, 0 uses\n',
    });
    expect((await bare.cli(['steps'])).out).to.include('No steps are defined');
  });

  it('fails when a file is missing or does not load', async () => {
    const small = story('a: () => {},', "given('a');", {
      'bad.feature': 'oops',
      'quits.js': 'process.exit(0)',
    });
    for (const args of [['gone.js'], ['test/a.js', 'gone.js'], ['-r', 'gone.js']]) {
      const { out, code } = await small.cli(['check', ...args]);
      expect([lines(out).length, code]).to.deep.equal([1, 1]);
      expect(out).to.include('gone.js');
    }
    expect((await small.cli(['check', 'bad.feature'])).out).to.include('bad.feature:1: expected');
    expect((await small.cli(['check', 'quits.js'])).code).to.equal(1);
  });
});

describe('fredastaire run', () => {
  const project = () =>
    story(
      "'say {}': (text) => { log(text, world.N ?? ''); world.N = 'dirty'; }, broken: () => { throw new Error('broken', { cause: new Error('root') }); }, never: () => new Promise(() => {}),",
      '',
      {
        'a.txt': 'Given say <N>',
        'b.txt': '\nbroken\nsay no',
        'c.txt': 'missing',
        'd.txt': Buffer.from('say é', 'latin1'),
        'throws.js': 'throw "text"',
      },
    );
  const run = (args, options?) => project().cli(['run', '--require', 'steps.js', ...args], options);

  it('runs files, each on its own world, or standard input', async () => {
    const { out, code } = await run(['a.txt', '-', '--set', 'N=a=b'], {
      input: Buffer.from('\uFEFFsay é', 'utf16le'),
    });
    expect([lines(out), code]).to.deep.equal([
      ['a.txt', 'a=b a=b', '✔ Given say a=b', 'Standard input', 'é a=b', '✔ say é'],
      0,
    ]);
    const empty = await run([], { input: '# nothing' });
    expect([empty.out.includes('The script has no steps'), empty.code]).to.deep.equal([true, 1]);
  });

  it('exits 1 at a failure, with its places', async () => {
    const { out, code } = await run(['b.txt']);
    expect(lines(out))
      .to.include.members(['✖ broken', 'used at b.txt:2', 'defined at steps.js:1', 'Caused by: Error: root'])
      .and.not.include('no');
    expect(code).to.equal(1);
  });

  it('checks every script before it runs any', async () => {
    const { stdout, stderr, code } = await run(['a.txt', 'c.txt', '--set', 'N=1']);
    expect([stdout, code]).to.deep.equal(['', 1]);
    expect(stderr).to.include('"missing" at c.txt:1');
  });

  const slips = [
    [['gone.txt'], 'Cannot read gone.txt', 1],
    [['d.txt'], 'Save it as UTF-8', 1],
    [['a.txt', '--set', 'N'], '--set takes NAME=value', 2],
    [['a.txt', '-r', 'gone.js'], 'Cannot load gone.js', 1],
    [['a.txt', '-r', 'throws.js'], 'text', 1],
    [[], 'never ended', 1, 'never'],
    [[], 'larger than 10 MB', 1, '#'.repeat(11e6)],
  ] as const;
  for (const [args, words, exitCode, input] of slips) {
    it(`says "${words}" in one line`, async () => {
      const { out, code } = await run(args, { input });
      expect([lines(out).length, code]).to.deep.equal([1, exitCode]);
      expect(out).to.include(words);
    });
  }
});

describe('the command', () => {
  it('loads TypeScript and ES module step files with no configuration', async () => {
    const project = new Project({
      'steps.ts':
        "import { addSteps } from 'fredastaire';\ninterface Unused {\n}\naddSteps({\n  ts: (): void => {} });",
      'more.mts': "import { addSteps } from 'fredastaire'; addSteps({ mts: (): void => {} });",
      'esm/package.json': '{ "type": "module" }',
      'esm/steps.js': "import { addSteps } from 'fredastaire'; await null; addSteps({ esm: () => {} });",
    });
    const required = ['-r', 'steps.ts', '-r', 'more.mts', '-r', 'esm/steps.js'];
    expect((await project.cli(['run', ...required], { input: 'ts\nmts\nesm' })).stdout).to.equal(
      '✔ ts\n✔ mts\n✔ esm\n',
    );
    expect((await project.cli(['steps', '-r', 'steps.ts'])).stdout).to.equal('ts  steps.ts:5, 0 uses\n');
  });

  it('says what to install where Mocha or a TypeScript loader is missing', async () => {
    const project = new Project({ 'steps.ts': '' });
    fs.unlinkSync(path.join(project.dir, 'node_modules'));
    for (const name of ['dist/', 'package.json']) {
      fs.cpSync(path.join(host.modules, 'fredastaire', name), path.join(project.dir, name), {
        recursive: true,
      });
    }
    expect((await project.node(['dist/src/cli/main.js', 'check'])).out).to.include(
      'npm install --save-dev mocha',
    );
    const strips = (await project.node(['-p', 'Boolean(process.features.typescript)'])).stdout.includes(
      'true',
    );
    const { out } = await project.node(['dist/src/cli/main.js', 'run', '-r', 'steps.ts']);
    expect(out).to.include(strips ? 'has no steps' : 'npm install --save-dev tsx');
  });

  it('exits 2 with the usage on a wrong call', async () => {
    for (const args of [
      [],
      ['dance'],
      ['constructor'],
      ['check', '--set', 'a=b'],
      ['steps', '--require'],
      ['run'],
    ]) {
      const { stderr, code } = await new Project().cli(args);
      expect(stderr).to.match(/^fredastaire: .*\n\nUsage:/);
      expect(code).to.equal(2);
    }
  });

  it('has --help and --version', async () => {
    const project = new Project();
    expect((await project.cli(['check', '--help'])).stdout).to.match(/^Usage:/);
    const overview = (await project.cli(['--help'])).stdout;
    const names = [...overview.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
    expect(names).to.include.members(['init', 'test', 'check', 'steps', 'run', 'merge']);
    const helps = {};
    for (const name of names) {
      const { stdout, code } = await project.cli([name, '-h']);
      expect([stdout.startsWith(`Usage: fredastaire ${name}`), code], stdout).to.deep.equal([true, 0]);
      expect(stdout.split('\n').filter((line) => line.length > 100)).to.deep.equal([]);
      helps[name] = stdout;
    }
    expect((await project.cli(['help', 'test'])).stdout).to.equal(helps['test']);
    expect(helps['test']).to.include('--grep').and.include('--forbid-flaky').and.not.include('--strict');
    expect(project.has('package.json'), 'init -h has run init').to.equal(false);
    expect(await new Project().cli(['--version'])).to.include({
      code: 0,
      out: `${require('../../package.json').version}\n`,
    });
  });

  it("takes the colour out of Mocha's reporters with NO_COLOR", async () => {
    const project = new Project({
      'terminal.js': "require('node:tty').isatty = () => true;",
      'test/a.js': "it('a', () => {});",
    });
    const hasColour = async (NO_COLOR: string) => {
      const env = { NO_COLOR, NODE_OPTIONS: '--require ./terminal.js', TERM: 'xterm', CI: undefined };
      return (await project.cli(['test', '-R', 'dot'], { env })).stdout.includes('\u001b[');
    };
    expect([await hasColour(''), await hasColour('1')]).to.deep.equal([true, false]);
  });

  it('uses colour only on a terminal, and not with NO_COLOR', () => {
    const env = sinon.stub(process, 'env').value({});
    try {
      expect([paint({ isTTY: true }, 'red', 'a'), paint({}, 'red', 'a')]).to.deep.equal([
        '\u001b[31ma\u001b[0m',
        'a',
      ]);
      env.value({ NO_COLOR: '1' });
      expect(paint({ isTTY: true }, 'red', 'a')).to.equal('a');
    } finally {
      sinon.restore();
    }
  });
});
