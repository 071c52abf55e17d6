// A moved suite, with the rest of the package.
import { expect } from 'chai';
import { lines, Project } from '../support/project';
import { casesIn, envelopesIn, FEATURES, projectOf, saidIn, stepFile } from './support';

const OURS =
  "const { addSteps, attach, beforeScenario, cleanup, current, eventually, onFailure, step, world: ours } = require('fredastaire');";

describe('a suite from cucumber-js', () => {
  it('shares its scenarios and its world with steps of addSteps', async () => {
    const project = projectOf({
      steps: `${OURS}
        class Shop extends World { items = []; }
        setWorldConstructor(Shop);
        setDefaultTimeout(40);
        beforeScenario('@early', function () { this.items.push('early'); });
        Before(() => { onFailure((error) => say('failed:', error.message.slice(0, 15))); cleanup(function () { say('cleaned', this.items); }); });
        After(function () { say('After', current.title, current.tags, 'timeout' in this); });
        Given('an old {word}', function (word) { return this.items.push(word); });
        Given('it waits for a signal', () => new Promise((_, stop) => current.signal.addEventListener('abort', () => { say('aborted'); stop(); })));
        Given('both', () => {});
        Given('it leaves a promise', function () { (async () => { for (let n = 0; n < 99; n++) await n; this.items.push('left'); })(); });
        addSteps({
          async 'a new step'(table) { this.timeout('1m'); await sleep(80); ours.items.push(await step('an old nested'), table.hashes()[0].a); },
          'it is counted': function () { say(this.items.length); },
          'it is soon so': eventually(function () { this.timeout(0); return this.items.push('try') > 1; }, { timeout: 30000, interval: 60 }),
          'it is not so': () => false,
          'it skips'() { this.skip(); },
          both() {},
        });`,
      feature: `
        @early
        Scenario: mixed
          Given an old one
          And a new step
            | a |
            | b |
        Scenario: patient
          Then it is soon so
          And it leaves a promise
          And it is counted
        Scenario: false
          Then it is not so
        Scenario: skips
          Given it skips
          And an old one
        Scenario: slow
          Given it waits for a signal
        Scenario: twice
          Given both`,
    });
    const run = await project.json([FEATURES]);
    expect(saidIn(project)).to.deep.equal([
      ...["After mixed [ '@early' ] false", "cleaned [ 'early', 'one', 'nested', 3, 'b' ]"],
      ...['3', 'After patient [] false', "cleaned [ 'try', 'try', 'left' ]"],
      ...['failed: The step "it is', 'After false [] false', 'cleaned []'],
      ...['After skips [] false', 'cleaned []'],
      ...['aborted', 'failed: Timeout of 40ms', 'After slow [] false', 'cleaned []'],
      ...['After twice [] false', 'cleaned []'],
    ]);
    expect(run.errors.map(({ code }) => code)).to.deep.equal([
      'ERR_FREDASTAIRE_RETURNED_FALSE',
      'ERR_MOCHA_TIMEOUT',
      'ERR_FREDASTAIRE_AMBIGUOUS_STEP',
    ]);
    expect([run.counts, run.stderr]).to.deep.equal([[2, 3, 1], '']);
  });

  it('lends its definitions to tests in code, which keep their own rules', async () => {
    const project = new Project({
      'steps.js': stepFile(`
        setWorldConstructor(class extends World { total = 0; add(n) { this.total += n; } });
        BeforeAll(() => say('BeforeAll'));
        Before(() => say('never'));
        Given('I add {int}', function (n) { this.add(n); this.log('added'); });
        Given('I add these', async (numbers) => { await sleep(80); numbers.forEach((n) => world.add(n)); });
        Then('it is {word}', (word) => (word === 'false' ? false : word));`),
      'said.txt': '',
      'test/a.js': `
        describe('a sum', function () {
          this.timeout(40);
          given('I add 1').and('I add these', [2, 3]);
          it('is seen', function () { this.timeout(0); require('assert').equal(this.total, 6); Promise.reject(new Error('allowed')); });
          thus('it is false').and('it is skipped').and('it is pending');
        });`,
    });
    const run = await project.json([], { env: { FREDASTAIRE_ALLOW: 'UNHANDLED_REJECTION' } });
    expect([run.counts, run.errors[0].code, saidIn(project)]).to.deep.equal([
      [2, 1, 1],
      'ERR_FREDASTAIRE_PENDING_STEP',
      ['BeforeAll'],
    ]);
  });

  it('begins with a step, a hook or a World, and not with an import', async () => {
    const countsWith = async (call: string) => {
      const project = new Project({
        'steps.js': `const c = require('fredastaire/cucumber'); ${call};
          require('fredastaire').addSteps({ 'a table': (table) => table.hashes()[0].kg === '40' });`,
        'a.js': "thus('a table', new (require('fredastaire/cucumber').DataTable)([['kg'], ['40']]));",
        'a.feature': 'Feature: F\n@skip\nScenario: S\nThen a table\n| kg |\n| 40 |',
      });
      return (await project.json(['a.js', 'a.feature'])).counts.join(' ');
    };
    const calls = [
      'c.DataTable',
      'c.setDefaultTimeout(1000)',
      "c.Given('b', () => {})",
      'c.After(() => {})',
      'c.setWorldConstructor(class {})',
    ];
    const counts = [];
    for (const call of calls) counts.push(await countsWith(call));
    expect(counts).to.deep.equal(['1 0 1', '1 0 1', '2 0 0', '2 0 0', '2 0 0']);
  });

  describe('that fails', () => {
    const suite = {
      steps: `
        Before({ name: 'a shop' }, function () { this.attach('aGk=', { mediaType: 'base64:text/plain', fileName: 'hi.txt' }); });
        After('@dirty', () => assert.equal(1, 2));
        AfterStep(function () { this.link('https://example.com/a'); });
        AfterAll(() => { throw new Error('no way down'); });
        Given('a {int}', (n) => (n === 2 ? 'pending' : assert.equal(n, 1)));
        Given('never used', () => {});`,
      feature: `
        @dirty
        Scenario: twice
          Given a 3
          And a 1
        Scenario: unwritten
          Given a 2
          When I buy (some) 2 "figs"
            | a |
        @good @timeout=soon
        Scenario: good
          Given a 1`,
    };

    it('says where, shows each failure, and has every step in its reports', async () => {
      const project = projectOf(suite);
      const { out, code } = await project.mocha([FEATURES], {
        env: { FREDASTAIRE_REPORT: 'r.ndjson,r.xml,r.html' },
      });
      expect(lines(out)).to.include.members([
        '✖ Given a 3',
        '- And a 1',
        '✖ After',
        'defined at steps.js:5',
        'In the hook After at steps.js:2',
        'In the hook AfterAll at steps.js:4',
        "When('I buy \\\\(some\\\\) {int} {string}', function (count, text, table) {",
        '1 passing, 3 failing',
      ]);
      expect(out)
        .to.match(/Attachment "hi.txt": test-results/)
        .and.not.include('Warning');
      expect(code).to.equal(3);

      const envelopes = envelopesIn(project, 'r.ndjson');
      const shown = ({ status, attachments }) => `${status}${'+'.repeat(attachments.length)}`;
      expect(casesIn(envelopes).map(({ steps }) => steps.map(shown).join(' '))).to.deep.equal([
        'PASSED+ FAILED+ SKIPPED FAILED',
        'PASSED+ PENDING+ UNDEFINED',
        'PASSED+ PASSED+',
      ]);
      expect(envelopes.flatMap(({ hook }) => hook?.name ?? [])).to.deep.equal([
        'Before: a shop',
        'After',
        'AfterAll',
      ]);
      expect(project.read('r.xml')).to.match(/<testsuites [^>]*tests="4"/);
    });

    it('is checked, and selected from', async () => {
      const project = projectOf(suite).write({
        'package.json': JSON.stringify({ fredastaire: { steps: ['steps.js'] } }),
        'features/b.feature.md': '# Feature: b\n## Scenario: prose\n* Given a 1\n',
      });
      const [checked, chosen] = await Promise.all([
        project.cli(['check', '--json', FEATURES]),
        project.cli(['test', 'features', '--tags', 'not @dirty', '--grep', 'twice|good|prose']),
      ]);
      expect(checked.out).to.include('I buy (some)').and.include('never used');
      expect(checked.code).to.equal(1);
      expect(lines(chosen.out)).to.include.members(['✔ good', '✔ prose', '2 passing, 1 failing']);
    });
  });

  it('has its scenarios shuffled', async () => {
    const names = [...'abcdefgh'];
    const project = projectOf({ steps: '', feature: names.map((name) => `\nScenario: ${name}`).join('') });
    const { titles } = await project.json([FEATURES], {
      env: { FREDASTAIRE_SHUFFLE: '1', FREDASTAIRE_SEED: '1' },
    });
    const order = titles.map((title) => title.at(-1));
    expect(order).to.have.members(names).and.not.deep.equal(names);
  });
});
