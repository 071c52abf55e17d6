import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { allAttachments, allTests } from '../../src/record/walk';
import { sampleProject } from '../reports/sample';
import { story } from '../support/project';
import { linesOf, outline, report } from './support';

describe('the record of a run', () => {
  it('is the same serial and parallel, with places, tags, data, errors, attachments and warnings', async () => {
    const project = sampleProject();
    const { record, out } = await report(project, ['test/*']);
    expect(out).to.include('4 passing').and.include('2 pending').and.include('3 failing');
    expect(outline(record).slice(0, -5).join('\n')).to.equal(
      linesOf(`
        # Boarding
          [failed] Two astronauts board
            Given a spacecraft
            When these astronauts board | name    |
        | Neil    |
        | Michael |
            Then the crew is Neil and Buzz +cockpit (failed)
              the ship has { crew: [ 'Neil', 'Buzz' ] } (failed)
            And the hatch is shut (skipped)
            ! Expected values to be strictly deep-equal:
          [passed] The hatch closes
            Given a spacecraft
            Then the hatch is shut
        # The fleet
          Given a running API
          And a spacecraft { name: 'Eagle', password: '***' }
          [passed] lists its ships
          [skipped] is painted
          # after a launch @slow
            When it launches
            [passed] has one ship fewer
              ! not yet
            [known] refuels in orbit
          cleanup
        # A pump
          [failed] Given a broken pump
            Given a broken pump (failed)
            ! no pressure
          [skipped] fills the tank`).join('\n'),
    );
    const tests = allTests(record.root).map(({ test }) => test);
    expect([0, 1, 4].map((at) => [tests[at].place, tests[at].tags])).to.deep.equal([
      [{ file: 'test/boarding.feature', line: 6 }, ['@crew']],
      [{ file: 'test/boarding.feature', line: 14, row: 19 }, []],
      [{ file: 'test/fleet.js', line: 10 }, ['@slow']],
    ]);
    const [error] = tests[6].attempts[0].errors;
    expect(error.source.place).to.deep.equal({ file: 'steps.js', line: 11 });
    expect(error.causes[0]).to.include({ name: 'RangeError', message: 'empty tank' });
    expect(record.warnings.map(({ file, line }) => `${file}:${line}`)).to.deep.equal(['test/text.js:11']);
    expect(
      allAttachments(record.root).map((each) => [each.body !== undefined, fs.statSync(each.path).size]),
    ).to.deep.equal([
      [true, 67],
      [true, 53],
      [true, 62],
      [false, 6e6],
    ]);

    const parallel = await report(project, ['test/*', '--parallel', '--jobs', '2']);
    const steady = (run) =>
      JSON.parse(
        JSON.stringify(run, (key, value) =>
          /^(id|start|duration|path|trace)$/.test(key) ? undefined : value,
        ),
      );
    expect(steady(parallel.record)).to.deep.equal(steady(record));
  });

  it('lays each failure to its step, hook or test, once', async () => {
    const project = story(
      `ok: () => {}, fails: () => assert.fail('no'), skips() { this.skip(); }, 'pings': (host) => assert(host !== 'b', 'down'),
      'hangs': async function () { this.timeout(30); await step('waits'); }, waits: () => sleep(100),
      'catches': () => step('fails').catch(() => {}), 'changes': (data) => { data.n = 2; },
      'a camera': () => { onFailure(() => attach('photo', 'x')); cleanup(() => assert.fail('stuck')); },
      'two {word}': () => {}, '{word} ways': () => {}`,
      `describe('set-up', () => { given('a camera').and('fails').and('ok'); it('a', () => {}); });
      describe('undefined', () => { given('ok').and('unknown'); it('b', () => {}); });
      describe('hooks', () => {
        beforeEach('named', () => step('ok')); afterEach(() => assert.fail('after'));
        it('c', () => {}); it('d', () => {});
      });
      describe.isolated('isolated', () => { given('changes', { n: 1 }).and('hangs'); it('e', () => {}); });
      describe.isolated('lost', () => { given('unknown'); it('f', () => {}); });
      describe('steps', () => {
        given('catches').and('changes', lazy(() => ({ lazy: true })));
        thus('pings', across(['a', 'b'])).and('two ways').and('skips');
        it('twice', (done) => { done(); done(); });
        it('unwanted', () => {});
      });`,
      {
        'test/b.feature': `Feature: F
          Scenario: g\nGiven ok\nAnd unknown\nAnd ok
          @skip\nScenario: h\nGiven ok
          @failing\nScenario: i\nGiven fails\nAnd ok
          @failing\nScenario: j\nGiven ok`,
      },
    );
    const { record, messages } = await report(project, ['test/*', '--grep', 'unwanted', '--invert']);
    expect(
      outline(record).map((line) => line.replace(/! .*(unknown|two ways|multiple).*/, '! $1')),
    ).to.deep.equal(
      linesOf(`
        # set-up
          Given a camera
          [failed] And fails
            And fails (failed)
            onFailure +photo
            ! no
          [skipped] a
          [failed] "after all" hook: clean-up
            cleanup (failed)
            ! stuck
        # undefined
          [failed] And unknown
            And unknown (undefined)
            ! unknown
          [skipped] b
        # hooks
          [passed] c
            beforeEach: named
              ok
          [failed] "after each" hook for "c"
            afterEach (failed)
            ! after
          [notRun] d
        # isolated
          [failed] e
            Given changes { n: 1 }
            And hangs (failed)
              waits (failed)
            ! Timeout of 30ms exceeded
        # lost
          [failed] f
            Given unknown (undefined)
            ! unknown
        # steps
          Given catches
            fails (failed)
          And changes { lazy: true, n: 2 }
          [failed] Then pings
            Then pings (failed)
              for the target 'a'
              for the target 'b' (failed)
            ! 1 of 2 targets failed:
          [failed] And two ways
            And two ways (ambiguous)
            ! two ways
          [skipped] And skips
            And skips (skipped)
          [failed] twice
            ! multiple
        # F
          [failed] g
            Given ok (skipped)
            And unknown (undefined)
            And ok (skipped)
            ! unknown
          [skipped] h
            Given ok (skipped)
          [known] i
            Given fails (failed)
            And ok (skipped)
          [failed] j
            Given ok (failed)
            ! This test is marked as failing, but it passed`),
    );
    expect(messages.cases.find(({ name }) => name === 'g').status).to.equal('UNDEFINED');
  });

  it('has the line of each suite, test and hook, however it was declared', async () => {
    const spec = `describe('1', () => {
      describe.skip('2', () => {
        describe.isolated('3', () => {
          it('4', () => {});
        });
      });
      before('7', () => {});
      it.each([{ line: 8 }])('<line>', () => {});
      require('../helper')('9');
      context('10', () => {
        it.failing('11', () => assert.fail());
        require('mocha').describe('12', () => { specify('12'); });
      });
    });`;
    const helper = `module.exports = (title) => describe(title, () => {\nit(title, () => {}) });`;
    const { record, out } = await report(story('', spec, { 'helper.js': helper }));
    const all = allTests(record.root).flatMap(({ test, suites }) => [...suites, test]);
    expect(new Set(all).size, out).to.equal(11);
    for (const { title, place } of all) {
      expect(place).to.deep.equal({ file: 'test/a.js', line: Number(title) });
    }
    expect(record.root.suites[0].before[0].place.line).to.equal(7);
  });

  it('is written whatever the tests do to the world, and loads nothing by then', async () => {
    const project = story(
      `'evidence': () => attach('note', 'text'), 'fails': () => assert.deepStrictEqual([1], [2])`,
      `const mock = require('mock-fs'), sinon = require('sinon'), fs = require('node:fs');
      describe('mocked', () => { before(() => mock({})); after(() => mock.restore()); thus('evidence').and('fails'); });
      describe('stubbed', () => {
        it('leaves it so', () => {
          sinon.useFakeTimers({ toFake: ['Date', 'setTimeout', 'performance'] });
          for (const name of ['readFileSync', 'writeFileSync', 'renameSync']) sinon.stub(fs, name).throws();
          require('node:module')._load = () => assert.fail('a module was loaded');
          process.chdir('/');
        });
        thus('fails');
      });`,
    );
    const { record, counts } = await report(project);
    expect(counts).to.include({ passed: 2, failed: 2 });
    const [note] = allAttachments(record.root);
    expect([note.body, fs.readFileSync(note.path, 'utf8')]).to.deep.equal(['text', 'text']);
    expect(allTests(record.root).at(-1).test.attempts[0].start).to.be.closeTo(Date.now(), 600_000);
  });

  it('is not made, and its code is not read, unless a report is asked for', async () => {
    const project = story(
      '',
      `it('a', () => log(Object.keys(require.cache).filter((file) => /reports.install|report-file/.test(file)).length, 'loaded'));`,
    );
    expect((await project.mocha()).out).to.include('0 loaded');
    project.write({ 'package.json': '{ "fredastaire": { "report": "a/b.XML" } }' });
    expect((await project.mocha()).out).to.match(/[12] loaded/);
    expect(fs.readdirSync(path.join(project.dir, 'a'))).to.deep.equal(['b.XML']);
  });
});
