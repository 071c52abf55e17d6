import { expect } from 'chai';
import { runTest, withOwnModules } from '../cli/support';
import { itOnPosix } from '../support/posix';
import { lines, Project, script, story } from '../support/project';

const PARALLEL = ['--parallel', '--jobs', '2'];
const STEPS =
  "quits: () => process.exit(0), fine: () => {}, 'open {word}': (name) => { cleanup(() => log('close ' + name)); },";

describe('a process that would end before its run', () => {
  const early = {
    'in the step "Given quits" (test/a.js:1) of "A"':
      "describe('A', () => { given('quits'); it('a', () => {}); });",
    'in the test "a"': "it('a', () => process.exit(256));",
    'in a cleanup of "a"': "it('a', () => cleanup(() => process.exit())); it('b', () => {});",
    'in an after hook of "A"':
      "describe('A', () => { after(() => process.exit(0)); it('a', () => {}); }); describe('B', () => it('b', () => {}));",
    'in the test "B b"':
      "describe('A', () => it('a', () => { process.removeAllListeners('exit'); })); describe('B', () => it('b', () => process.exit(0)));",
    'before any test had begun': "it('a', () => {}); process.exit(0);",
  };
  for (const [where, spec] of Object.entries(early)) {
    it(`exits 1, and says that it was ${where}`, async () => {
      const { stderr, code } = await story(STEPS, spec).mocha();
      expect([lines(stderr), code]).to.deep.equal([
        [`Error: The process ended before the run did, ${where}.`],
        1,
      ]);
    });
  }

  it('exits 1 when nothing is left to run', async () => {
    const { stderr, code } = await story(STEPS, "it('a', () => {});").mocha(['--delay']);
    expect([stderr.includes('ended before the run did'), code]).to.deep.equal([true, 1]);
  });

  it("exits 1 when a reporter breaks Mocha's chain, and shows how", async () => {
    const reporter =
      "module.exports = class { constructor(runner) { runner.on('pass', () => { throw new Error('in the reporter'); }); } };";
    const { stderr, code } = await story(STEPS, "thus('fine');", { 'reporter.js': reporter }).mocha([
      '-R',
      './reporter.js',
    ]);
    expect(stderr).to.match(/ended before the run did.*stopped by Error: in the reporter/s);
    expect(code).to.equal(1);
  });

  it("reports a worker's file as failed, and keeps the others", async () => {
    const project = story(STEPS, "thus('quits');", { 'test/b.js': "thus('fine');" });
    const { stderr, counts, code } = await project.json(PARALLEL);
    expect([stderr.includes('in the step "Then quits"'), counts, code]).to.deep.equal([true, [1, 1, 0], 1]);
  });

  it('keeps the 0 of a last root hook only after a green run', async () => {
    const project = story(STEPS, "it('a', () => assert(!process.env.RED)); after(() => process.exit(0));");
    expect(await project.mocha()).to.include({ code: 0, stderr: '' });
    expect((await project.mocha([], { env: { RED: '1' } })).code).to.equal(1);
  });

  it('fails when a global teardown hides a failure, or throws', async () => {
    const project = story(STEPS, "it('a', () => assert(!process.env.RED));", {
      'end.js':
        "exports.mochaGlobalTeardown = () => { if (process.env.RED) process.exit(0); throw new Error('no'); };",
    });
    for (const RED of ['1', '']) {
      expect((await project.mocha(['-r', './end.js'], { env: { RED } })).code).to.equal(1);
    }
  });

  it('fails a run that was aborted with tests left', async () => {
    const reporter =
      "module.exports = class { constructor(runner) { runner.on('pass', () => runner.abort()); } };";
    const project = story(STEPS, "thus('fine'); it('b', () => {});", { 'reporter.js': reporter });
    expect(await project.mocha(['-R', './reporter.js'])).to.include({
      code: 1,
      stderr: 'Error: The run was aborted, and 1 of its tests never ran.\n',
    });
  });

  it('leaves alone a program that only loads the files', async () => {
    const main =
      "const loaded = require('mocha'); new (loaded.default ?? loaded)({ ui: 'fredastaire' }).addFile('test/a.js').loadFiles();";
    expect(await story(STEPS, "thus('fine');", { 'main.js': main }).node(['main.js'])).to.include({
      code: 0,
      out: '',
    });
  });
});

describe('a script that stalls or crashes', () => {
  it('runs every clean-up, and fails', async () => {
    const main = script(`addSteps({
        open: () => { cleanup(() => log('closed')); cleanup(() => new Promise(() => {})); },
        stall: () => new Promise(() => {}),
        crash: (data, done) => { setTimeout(() => { throw 'boom'; }); },
      });
      runScript(['open', process.argv[2]]).catch((error) => log(error.errors.map((each) => each.code).join()));`);
    const project = new Project({ 'main.js': main });
    const never = 'ERR_FREDASTAIRE_NEVER_ENDED';
    expect(lines((await project.node(['main.js', 'stall'])).out)).to.deep.equal([
      'closed',
      `${never},${never}`,
    ]);
    const { out, code } = await project.node(['main.js', 'crash']);
    expect([lines(out), code]).to.deep.equal([['closed', `ERR_FREDASTAIRE_NON_ERROR_THROWN,${never}`], 1]);
  });

  it('cleans up when the test that runs it times out', async () => {
    const spec = "it('a', () => runScript('open a\\nstall')).timeout(200); it('b', () => log('b'));";
    const { log, counts } = await story(`${STEPS} stall: () => new Promise(() => {}),`, spec).json();
    expect([log, counts]).to.deep.equal([
      ['close a', 'b'],
      [1, 1, 0],
    ]);
  });
});

describe("a run whose exit code Mocha's listener cannot set", () => {
  const obstacles = {
    'a stub of process.on': "require('sinon').stub(process, 'on');",
    'a listener that exits': "process.on('exit', () => process.exit());",
    'a listener that exits with 0': "process.on('exit', () => process.exit(0));",
    'a listener with a saved exit': "const { exit } = process; process.on('exit', () => exit(0));",
    'a late exit beside a listener that exits':
      "process.on('exit', () => process.exit()); setTimeout(() => process.exit(0), 100);",
    'a late exit beside a stub of process.on':
      "require('sinon').stub(process, 'on'); setTimeout(() => process.exit(0), 100);",
    'a late removal of listeners': "setTimeout(() => process.removeAllListeners('exit'), 100);",
  };
  for (const [obstacle, code] of Object.entries(obstacles)) {
    it(`exits 1 after a failure and ${obstacle}`, async () => {
      const project = story('', `it('a', () => { ${code} assert.fail(); });`);
      expect(await project.json()).to.deep.include({ counts: [0, 1, 0], code: 1 });
    });
  }

  const LISTENER = "process.on('exit', () => process.exit(0));";

  it('exits 0 if it has passed, or if Mocha is told to pass it', async () => {
    const project = story('', `${LISTENER} it('a', () => assert(!process.env.RED));`);
    expect(await project.mocha()).to.include({ code: 0, stderr: '' });
    for (const flag of ['--pass-on-failing-test-suite', '--passOnFailingTestSuite']) {
      expect((await project.mocha([flag], { env: { RED: '1' } })).code, flag).to.equal(0);
    }
  });

  it('exits 0 if it has passed with an exit code or a stub of process.exit left behind', async () => {
    const spec = `it('a', () => { process.exitCode = 3; process.exit = () => {}; process.on('exit', () => process.exit(2)); });`;
    const project = withOwnModules(story('', spec));
    for (const args of [[], ['--workers', '1']]) expect((await runTest(project, args)).code).to.equal(0);
  });

  itOnPosix('keeps the exit code of a signal', async () => {
    const spec = `${LISTENER} it('a', () => { cleanup(() => {}); require('child_process').exec('kill ' + process.pid); return sleep(20000); });`;
    expect((await story('', spec).mocha(['-t', '0'])).code).to.equal(143);
  });

  it('fails a command that stops before any test, or that runs a script', async () => {
    const files = {
      'exits.js': LISTENER,
      'throws.js': 'throw 1;',
      'quits.js': 'process.exit(0);',
      'a.txt': 'breaks',
      'b.txt': 'quits',
    };
    const project = withOwnModules(
      story(`${STEPS} breaks: () => assert.fail(),`, "it('a', () => {});", files),
    );
    const commands = [
      ['test', '--report', 'a.txt/report.xml'],
      ['test', '--require', './throws.js'],
      ['test', '--require', './quits.js'],
      ['run', 'a.txt'],
      ['run', 'b.txt'],
    ];
    for (const [command, ...args] of commands) {
      const { code } = await project.cli([
        command,
        '--require',
        './exits.js',
        '--require',
        './steps.js',
        ...args,
      ]);
      expect(code, args.join(' ')).to.equal(1);
    }
  });

  it('fails a script that has failed, if an exit hook then exits with 0', async () => {
    const files = { 'hook.js': "process.on('beforeExit', () => process.exit(0));", 'a.txt': 'breaks' };
    const project = withOwnModules(story('breaks: () => assert.fail(),', '', files));
    const { code } = await project.cli(['run', '--require', './hook.js', '--require', './steps.js', 'a.txt']);
    expect(code).to.equal(1);
  });

  it("exits 1 if a library puts back Node's own way to exit, as signal-exit does", async () => {
    const library = `const { reallyExit } = process;
      process.on('exit', () => { process.reallyExit = reallyExit; process.exit(0); });`;
    const project = story('', "it('a', () => assert.fail());", { 'library.js': library });
    expect(await project.json(['--require', './library.js'])).to.deep.include({ counts: [0, 1, 0], code: 1 });
  });

  it('exits 1 if the configuration says not to pass it', async () => {
    const files = { '.mocharc.json': '{ "passOnFailingTestSuite": false }' };
    for (const obstacle of [obstacles['a stub of process.on'], LISTENER]) {
      const project = story('', `it('a', () => { ${obstacle} assert.fail(); });`, files);
      expect(await project.json(), obstacle).to.deep.include({ counts: [0, 1, 0], code: 1 });
    }
  });

  it('exits 1 on workers', async () => {
    const project = story('', `${LISTENER} it('a', () => assert.fail());`);
    const { counts, code } = await project.json([], { env: { FREDASTAIRE_WORKERS: '1' } });
    expect([counts, code]).to.deep.equal([[0, 1, 0], 1]);
  });

  it('says once that it has ended early, whenever the listener was added', async () => {
    const specs = [
      `${LISTENER} it('a', () => process.exit(0));`,
      `it('a', () => { ${LISTENER} process.exit(0); });`,
      "it('a', () => { process.prependListener('exit', () => process.exit(0)); process.exit(0); });",
    ];
    for (const spec of specs) {
      const { stderr, code } = await story('', spec).mocha();
      const message = 'Error: The process ended before the run did, in the test "a".';
      expect([lines(stderr), code]).to.deep.equal([[message], 1]);
    }
  });

  it('leaves the exit code to a program that runs Mocha', async () => {
    const main =
      "const loaded = require('mocha'); new (loaded.default ?? loaded)({ ui: 'fredastaire' }).addFile('test/a.js').run();";
    const project = story('', "it('a', () => assert.fail());", { 'main.js': main });
    const { stdout, code } = await project.node(['main.js']);
    expect([stdout.includes('1 failing'), code]).to.deep.equal([true, 0]);
  });
});

describe('a worker of --parallel that exits with a code after its last file', () => {
  it('fails the run, which gives the code and what to look for', async () => {
    const spec = "it('a', () => {}); process.on('exit', () => { process.exitCode = 3; });";
    const { stderr, code } = await story('', spec).mocha(PARALLEL);
    expect(stderr).to.include('A worker exited with 3 after its file had ended.');
    expect(stderr).to.include('sets process.exitCode');
    expect(code).to.equal(1);
  });
});
