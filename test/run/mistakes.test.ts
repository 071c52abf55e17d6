import { expect } from 'chai';
import { failuresIn, inModes } from '../support/modes';
import { lines, Project, script, story } from '../support/project';

const STEPS = `
  'a user': () => {},
  'it has {int} keys': (count) => {},
  'say {string}': (text) => {},
  'a default': (data = null) => {},
  'a rest': (...all) => {},
  'a spy': require('sinon').stub(),
  'a table that waits': eventually((table) => {}),
  'nothing that waits': eventually(() => {}),
  'a callback': (done) => setTimeout(done),`;

/** The mistakes that fail the run, and no test. */
const problemsIn = (stderr: string) =>
  lines(stderr).map((line) => line.replace(/^Error: (\S+): .* \[ERR_FREDASTAIRE_(\w+)\]$/, '$1 $2'));

const FEATURE = `Feature: F
  Scenario: sound
    Given a default
      | a |
    And a rest
      | a |
    And a spy
      | a |
    And a table that waits
      | a |
  Scenario: lost step
    given a user
  Scenario Outline: placeholder
    Given say "<wrod>"
    Examples:
      | word |
      | a    |
  Scenario Outline: columns
    Given say "<word>"
    Examples:
      | word | word |
      | a    | b    |
  Scenario: open row
    Given a default
      | a | b
  @timeout:5s
  Scenario: tag
    Given a user
  Scenario: integer
    Given it has 9007199254740993 keys
  Scenario: table
    Given it has 2 keys
      | a |
  Scenario: doc string
    Given nothing that waits
      """
      a
      """
  Scenario: table for a callback
    Given a callback
      | a |
  Scenario Outline: no rows
    Given say "<word>"
    Examples:
      | word |`;

const SPEC = `
  describe('S', () => { thus('a default', () => {}).and('a user', { label: 1 }).and('a user', 'label'); });
  describe('function', () => { thus('it has 1 keys', () => {}); });
  describe('table', () => { thus('a user', new (require('fredastaire').DataTable)([['a']])); });
  describe('tag @lock=db', () => { it('a', () => {}); });
  describe('titles @serial: sound', () => { it('of a @lock, a@Serial, @skip:x or @timeout=1', () => {}); });`;

const OF_TESTS = {
  'F lost step': 'READ_AS_DESCRIPTION',
  'F placeholder': 'UNKNOWN_PLACEHOLDER',
  'F columns': 'DUPLICATE_COLUMN',
  'F open row': 'OPEN_ROW',
  'F tag': 'INVALID_TAG',
  'F integer': 'UNSAFE_INTEGER',
  'F table': 'UNUSED_DATA',
  'F doc string': 'UNUSED_DATA',
  'F table for a callback': 'UNUSED_DATA',
  'function Then it has 1 keys': 'UNUSED_FUNCTION',
  'table Then a user': 'UNUSED_DATA',
  'tag @lock=db a': 'INVALID_TAG',
};

describe('a mistake that concerns tests', () => {
  const project = () => story(STEPS, SPEC, { 'test/a.feature': FEATURE });

  inModes('fails those tests, and no others', async (run) => {
    const result = await run(project(), ['test/*', '--retries', '1']);
    expect(failuresIn(result)).to.deep.equal(OF_TESTS);
    expect(result.counts).to.deep.equal([5, 12, 1]);
    for (const { message } of result.errors) expect(message).to.match(/^test\/a\.(feature|js):\d+: /);
  });

  it('neither fails nor warns if it is allowed', async () => {
    const allow = [...Object.values(OF_TESTS), 'EMPTY_OUTLINE'];
    const allowing = project().write({
      'package.json': JSON.stringify({ fredastaire: { allow, forbidWarnings: true } }),
    });
    const result = await allowing.json(['test/*', '--grep', 'callback', '--invert']);
    expect([result.counts, result.stderr, result.code]).to.deep.equal([[15, 0, 2], '', 0]);
    expect((await allowing.cli(['check', '-r', 'steps.js', 'test/*'])).code).to.equal(0);
  });

  it('is an error for check', async () => {
    const { stdout, code } = await project().cli(['check', '--json', '-r', 'steps.js', 'test/*']);
    const errors = JSON.parse(stdout).filter(({ kind }) => kind === 'error');
    expect(errors.map((each) => each.code.replace('ERR_FREDASTAIRE_', ''))).to.deep.equal(
      Object.values(OF_TESTS),
    );
    expect(code).to.equal(1);
  });

  it("is only a warning under cucumber-js's rules", async () => {
    const { counts, stderr } = await new Project({
      'steps.js': "require('fredastaire/cucumber').Given('it has {int} keys', (count) => {});",
      'a.feature':
        '@lock=db\nFeature: F\nScenario: S\ngiven it has 1 keys\nThen it has 9007199254740993 keys',
    }).json(['a.feature']);
    expect([counts, stderr.match(/WARN_FREDASTAIRE_\w+/g)]).to.deep.equal([
      [1, 0, 0],
      ['WARN_FREDASTAIRE_READ_AS_DESCRIPTION', 'WARN_FREDASTAIRE_UNSAFE_INTEGER'],
    ]);
  });

  it("is a lock under Mocha's --parallel", async () => {
    const locking = story(
      STEPS,
      "it('a @lock:db', () => {});\nit('b @exclusive', () => {});\nit('c @serial', () => {});",
    );
    const result = await locking.json(['--parallel', '--jobs', '2']);
    expect(failuresIn(result)).to.deep.equal({
      'a @lock:db': 'IGNORED_LOCK',
      'b @exclusive': 'IGNORED_LOCK',
    });
    expect(result.errors[1].message).to.match(/^test\/a\.js:2: .* --workers/);
    expect((await locking.json(['--parallel', '--jobs', '1'])).counts).to.deep.equal([3, 0, 0]);
    expect(
      (await locking.cli(['check', '--parallel', 'test/a.js'], { env: { MOCHA_OPTIONS: '--jobs 2' } }))
        .stdout,
    ).to.include('2 errors');
  });
});

describe('a mistake that concerns no test', () => {
  const files = {
    'test/a.js': script(`
      describe('no test', () => { given('a user'); describe('inside', () => {}); });
      describe('waits', async () => { it('a', () => {}); await null; it('b', () => {}); });
      describe('waits long', async () => { await sleep(300); declareMore(); });
      describe('rejects', async () => { it('c', () => {}); throw new Error('no rows'); });
      describe('chains', () => sleep(1).then(() => {}));
      describe('rows', () => { it.each([1, 2]); });
      describe.each([1, 2]);
      describe('never ends', async () => { await new Promise(() => {}); });
      function declareMore() { before(() => {}); }`),
    'test/b.feature': 'Feature: F\nScenario A\nGiven a user\nScenario: B\nGiven a user',
  };
  const FOUND = [
    'test/a.js:1 NO_TESTS',
    ...[2, 3, 4, 5].map((line) => `test/a.js:${line} ASYNC_DESCRIBE`),
    'test/a.js:6 INCOMPLETE_EACH',
    'test/a.js:7 INCOMPLETE_EACH',
    'test/a.js:8 ASYNC_DESCRIBE',
    'test/b.feature:2 READ_AS_DESCRIPTION',
  ];

  inModes('fails the run', async (run) => {
    const { stderr, counts, code } = await run(story(STEPS, '', files), ['test/*']);
    expect([problemsIn(stderr).sort(), counts, code]).to.deep.equal([FOUND, [4, 0, 0], 1]);
    expect(stderr).to.include('failed with Error: no rows');
  });

  it('fails check, is in the reports, and does not fail a list', async () => {
    const project = story(STEPS, '', { 'test/a.js': files['test/a.js'].replace(/.*never ends.*/, '') });
    const args = ['-r', 'steps.js', 'test/a.js'];
    const check = await project.cli(['check', ...args]);
    expect([check.stdout.match(/^test\/a\.js:\d: error: /gm).length, check.code]).to.deep.equal([7, 1]);
    expect((await project.cli(['test', '--report', 'r.xml', ...args])).code).to.equal(1);
    expect(project.read('r.xml')).to.include('ERR_FREDASTAIRE_INCOMPLETE_EACH');
    expect((await project.cli(['test', '--failed', ...args])).code).to.equal(1);
    expect((await project.cli(['test', '--list', ...args])).code).to.equal(0);
  });

  it('is not lost to a test that runs Mocha itself, or to an exit in a root hook', async () => {
    const { stderr, code } = await story(
      STEPS,
      `describe('no test', () => given('a user'));
      const Mocha = require('mocha').default ?? require('mocha');
      it('runs Mocha', (done) => { new Mocha({ ui: require('fredastaire'), reporter: class {} }).run(done); });
      after(() => process.exit(0));`,
    ).mocha();
    expect([problemsIn(stderr), code]).to.deep.equal([['test/a.js:1 NO_TESTS'], 1]);
  });

  inModes('is not seen in sound specs', async (run) => {
    const spec = `
      const { forEachRole } = require('../roles.js');
      let loaded;
      describe('awaits nothing', async () => { given('a user'); describe('inside', async () => it('a', () => {})); });
      describe('declares first', async () => { it('b', () => {}); loaded = await sleep(200); log(loaded); });
      describe('compiled', () => new Promise((resolve) => resolve(it('c', () => {}))));
      describe.skip('skipped', () => given('a user'));
      describe('filtered out', () => { given('a user'); it('d', () => {}); });
      const each = it.each([1]);
      describe('later', () => each('e', () => {}));`;
    const project = story(STEPS, spec, {
      'roles.js': "exports.forEachRole = describe.each(['a']);",
      'test/b.js': "describe('next', () => it('f', () => {}));",
    });
    const { stderr, counts, code } = await run(project, ['--grep', 'filtered', '--invert']);
    expect([stderr, counts, code]).to.deep.equal(['', [5, 0, 0], 0]);
  });

  inModes("is a filter of ours that leaves no test, under Mocha's own command", async (run) => {
    const project = story(STEPS, "it('a @api', () => {});", { 'test/b.js': "it('b', () => {});" });
    const withTags = (tags: string, args = [], more = {}) =>
      run(project, args, { env: { FREDASTAIRE_TAGS: tags, ...more } });
    expect(await withTags('@apu')).to.include({
      code: 1,
      stderr:
        'Error: No test is selected. FREDASTAIRE_TAGS is "@apu", which leaves out every test. Check that expression. [ERR_FREDASTAIRE_EMPTY_SELECTION]\n',
    });
    expect((await withTags('@api')).code).to.equal(0);
    expect((await withTags('@api', ['--grep', 'nothing'])).code).to.equal(0);
    expect((await withTags('@api', [], { FREDASTAIRE_SHARD: '2/2' })).code).to.equal(0);
    expect((await withTags('@apu', [], { FREDASTAIRE_ALLOW: 'EMPTY_SELECTION' })).code).to.equal(0);
  });

  it('is an empty script', async () => {
    const project = story(STEPS, '', { 'a.txt': '# Given a user' });
    const run = (env = {}) => project.cli(['run', '-r', 'steps.js', 'a.txt'], { env });
    const { stderr, code } = await run();
    expect([stderr.includes('a.txt has no steps'), code]).to.deep.equal([true, 1]);
    expect(await run({ FREDASTAIRE_ALLOW: 'EMPTY_SCRIPT' })).to.include({ out: '', code: 0 });
  });
});

describe('an unhandled rejection', () => {
  const project = () =>
    story(
      "rejects: async () => { Promise.reject(new Error('lost')); await sleep(20); },",
      `thus('rejects');
      it('plain', async () => { Promise.reject('a text'); await sleep(20); });
      it('assertion', async () => { (async () => assert.equal(1, 2))(); await sleep(20); });`,
    );

  inModes('fails the step that made it, or is a failure of its own', async (run) => {
    const result = await run(project());
    expect(failuresIn(result)).to.deep.equal({
      'Then rejects': 'UNHANDLED_REJECTION',
      'unhandled rejection during "plain"': 'UNHANDLED_REJECTION',
      'unhandled rejection during "assertion"': 'ERR_ASSERTION',
    });
    expect(result.errors[0].stack).to.match(
      /rejected with Error: lost, [^]*steps\.js:1[^]*In step: Then rejects/,
    );
  });

  it("is left to a listener of the user's that hears only one", async () => {
    const spec = `
      const rejects = (count) => async () => {
        process.prependOnceListener('unhandledRejection', () => {});
        for (let at = 1; at <= count; at++) Promise.reject(new Error(at + ' of ' + count));
        await sleep(20);
      };
      it('one', rejects(1));
      it('two', rejects(2));
      it('removed', async () => { process.on('unhandledRejection', log).off('unhandledRejection', log); Promise.reject(new Error('3 of 3')); await sleep(20); });`;
    const { errors } = await story('', spec).json();
    expect(errors.map(({ message }) => /\d of \d/.exec(message)[0])).to.deep.equal(['2 of 2', '3 of 3']);
  });

  it('can be allowed, unless it is a failed assertion', async () => {
    const result = await project().json([], {
      env: { FREDASTAIRE_ALLOW: 'ERR_FREDASTAIRE_UNHANDLED_REJECTION' },
    });
    expect([Object.values(failuresIn(result)), result.stderr]).to.deep.equal([['ERR_ASSERTION'], '']);
  });
});

describe('the setting allow', () => {
  it('is a flag that may be repeated, and refuses what is no code of a mistake', async () => {
    const project = story(STEPS, "describe('A', () => given('a user')); it.each([1]); it('a', () => {});");
    const run = (...codes: string[]) =>
      project.cli(['test', '-r', 'steps.js', ...codes.flatMap((code) => ['--allow', code])]);
    expect([(await run('NO_TESTS')).code, (await run('NO_TESTS', 'INCOMPLETE_EACH')).code]).to.deep.equal([
      1, 0,
    ]);
    const refused = await run('RETURNED_FALSE');
    expect(refused.code).to.equal(2);
    expect(refused.stderr).to.match(
      /--allow must be a list of these codes: ASSIGNMENT_AS_CHECK, .* but is "RETURNED_FALSE"/,
    );
  });
});
