import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import sinon from 'sinon';
import { merge } from '../../src/cli/merge';
import { digestOfIds } from '../../src/record/digest';
import type { RunRecord } from '../../src/record/types';
import { allAttachments, allTests } from '../../src/record/walk';
import { readHtml } from '../../src/reports/read-html';
import { ReportFile } from '../../src/reports/report-file';
import { Project } from '../support/project';
import { readMessages } from './formats';
import { attempt, record, step, suite, test } from './records';

describe('merge', () => {
  let project: Project;
  beforeEach(() => (project = new Project()));

  const inProject = (name: string) => path.join(project.dir, name);
  const write = (name: string, run: RunRecord) => new ReportFile(inProject(name)).write(run);
  const shard = (number: number, count: number, more = {}, status: 'passed' | 'failed' = 'passed') =>
    record([suite(`suite ${number}`, [test(`test ${number}`, status)])], {
      shard: { number, count },
      ...more,
    });
  const titlesIn = (name: string) => allTests(readHtml(inProject(name)).root).map((each) => each.test.title);

  function run(files: string[], reports = ['all.html']) {
    const said: string[] = [];
    const stubs = (['log', 'error'] as const).map((name) =>
      sinon.stub(console, name).callsFake((text) => said.push(text.replaceAll(project.dir + path.sep, ''))),
    );
    try {
      return { code: merge(files.map(inProject), reports.map(inProject)), said };
    } finally {
      for (const stub of stubs) stub.restore();
    }
  }

  it('joins shards in their order, and merged reports again', () => {
    for (const number of [1, 2, 3]) write(`${number}.html`, shard(number, 3));
    expect(run(['3.html', '1.html', '2.html'])).to.deep.equal({
      code: 0,
      said: ['3 passed. Wrote all.html.'],
    });
    expect(titlesIn('all.html')).to.deep.equal(['test 1', 'test 2', 'test 3']);
    expect(run(['1.html', '2.html'], ['1.html']).code).to.equal(1);
    expect(run(['1.html', '3.html']).code).to.equal(0);
    expect(titlesIn('all.html')).to.deep.equal(['test 1', 'test 2', 'test 3']);
  });

  const plan = { digest: digestOfIds(['c', 'a', 'b']), count: 3 };
  const dealt = (number: number, ids: string[], more = {}) => {
    const tests = ids.map((id) => test(id, 'passed', { id, isLate: id === 'late' }));
    return record([suite('s', tests)], { shard: { number, count: 2 }, plan, ...more });
  };

  it('passes when each planned test is in one shard, beside tests that hooks declared and another run', () => {
    write('1.html', dealt(1, ['b', 'late']));
    write('2.html', dealt(2, ['a', 'c', 'late']));
    write('other.html', record([suite('s', [test('a', 'passed', { id: 'a' })])]));
    expect(run(['1.html', 'other.html'], ['part.html']).code).to.equal(1);
    expect(run(['part.html', '2.html'])).to.deep.equal({ code: 0, said: ['6 passed. Wrote all.html.'] });
  });

  const faults: [string, () => RunRecord[], string][] = [
    ['a failed test', () => [shard(1, 2), shard(2, 2, { failed: true }, 'failed')], '1 failed, 1 passed.'],
    ['a missing shard', () => [shard(1, 2)], 'Shard 2/2 is missing.'],
    ['many missing shards', () => [shard(2, 100)], '20/100, 21/100 and 79 more are missing.'],
    ['shards of two counts', () => [shard(1, 2), shard(2, 3)], 'Shards 1/3, 3/3 are missing.'],
    ['a shard that ran twice', () => [shard(1, 1), shard(1, 1)], 'Shard 1/1 is there twice.'],
    [
      'a test in no shard',
      () => [dealt(1, ['a', 'late']), dealt(2, ['c'])],
      '1 of the 3 planned tests is in no',
    ],
    ['a test in two shards', () => [dealt(1, ['a', 'b']), dealt(2, ['b', 'c'])], 'is in shards 1 and 2.'],
    [
      'a test in place of another',
      () => [dealt(1, ['a', 'b']), dealt(2, ['x'])],
      'not the ones that were planned',
    ],
    [
      'shards of different plans',
      () => [dealt(1, ['a', 'b']), dealt(2, ['c'], { plan: { digest: 'other', count: 3 } })],
      'different lists of tests',
    ],
    [
      'shards without tests',
      () => [1, 2].map((number) => record([], { shard: { number, count: 2 } })),
      'hold no test',
    ],
    [
      'a test that never ran',
      () => [record([suite('s', [test('a', 'notRun')])])],
      '1 planned test never ran.',
    ],
    ['a dry run', () => [shard(1, 1, { isDryRun: true })], '1 skipped.'],
    ['an incomplete shard', () => [shard(1, 1, { incomplete: 'Why.' })], 'Shard 1/1 is incomplete. Why.'],
    [
      'a shard that failed by its exit code',
      () => [shard(1, 1, { failed: true })],
      'though none of its tests did',
    ],
  ];
  for (const [title, records, words] of faults) {
    it(`exits 1 on ${title}, and the report agrees`, () => {
      const names = records().map((each, at) => (write(`${at}.html`, each), `${at}.html`));
      const { code, said } = run(names, ['all.html', 'all.ndjson']);
      expect(code).to.equal(1);
      expect(said.join('\n')).to.include(words);
      expect(project.read('all.html')).to.include('<title>Failed').and.include(words);
      expect(readMessages(project.read('all.ndjson')).success).to.equal(false);
    });
  }

  it('counts the tests of a report that is given twice once', () => {
    write('a.html', record([suite('a', [test('a', 'passed')])]));
    expect(run(['a.html', 'a.html'])).to.deep.equal({
      code: 1,
      said: ['1 passed. Wrote all.html.', 'The run is there twice.'],
    });
  });

  it('keeps each step with its definition, and each linked file within reach', () => {
    for (const [name, names] of Object.entries({ a: ['x', 'y'], b: ['y', 'z'] })) {
      const attachments = [
        { type: 'video/mp4', size: 9e6, encoding: 'base64', path: inProject(`${name}/big.mp4`) } as const,
      ];
      const steps = names.map((text, definition) =>
        step(text, { definition, attachments: definition ? undefined : attachments }),
      );
      const definitions = names.map((each) => ({ name: each, isRegExp: false }));
      write(
        `${name}/r.html`,
        record([suite('', [test('', 'passed', { attempts: [attempt(steps)] })])], {}, { definitions }),
      );
    }
    fs.renameSync(inProject('b'), inProject('moved'));
    expect(run(['a/r.html', 'moved/r.html'], ['out/all.html']).code).to.equal(0);
    const { root, definitions } = readHtml(inProject('out/all.html'));
    const steps = allTests(root).flatMap((each) => each.test.attempts[0].steps);
    expect(steps.map(({ definition }) => definitions[definition].name)).to.deep.equal(['x', 'y', 'y', 'z']);
    expect(definitions).to.have.length(3);
    expect(allAttachments(root).map((each) => each.path)).to.deep.equal(
      ['a/big.mp4', 'moved/big.mp4'].map(inProject),
    );
  });

  it('says which linked file is missing', () => {
    const attachments = [
      { type: 'video/mp4', size: 9e6, encoding: 'base64', path: inProject('gone.mp4') } as const,
    ];
    const attempts = [attempt([step('a', { attachments })])];
    write('a.html', record([suite('', [test('', 'passed', { attempts })])]));
    const { code, said } = run(['a.html']);
    expect(code).to.equal(0);
    expect(said[1]).to.match(/^A linked attachment is missing: .*gone\.mp4\. Copy the folder/);
  });

  it('links the attachments beyond its limit, and writes those that have no file', async () => {
    project.write({ 'there.txt': 'there', 'changed.txt': 'CHANGED' });
    const attachments = ['inside', 'there', 'changed', 'gone'].map((body) => ({
      type: 'text/plain',
      // The first claims all the room.
      size: body === 'inside' ? 100 * 2 ** 20 : body.length,
      encoding: 'utf8' as const,
      path: inProject(`${body}.txt`),
      body,
    }));
    const attempts = [attempt([step('a', { attachments })])];
    write('a.html', record([suite('', [test('', 'passed', { attempts })])]));
    const merge = (env = {}) => project.cli(['merge', 'a.html', '--report', 'all.html'], { env });

    expect((await merge()).stderr)
      .to.include('links to 3 of them')
      .and.include('Wrote 2 of those files');
    const [inside, ...linked] = allAttachments(readHtml(inProject('all.html')).root);
    expect([inside.body, linked[0].path]).to.deep.equal(['inside', inProject('there.txt')]);
    expect(linked.map((each) => each.body ?? `file ${fs.readFileSync(each.path, 'utf8')}`)).to.deep.equal([
      'file there',
      'file changed',
      'file gone',
    ]);

    const { code, stderr } = await merge({ FREDASTAIRE_ATTACHMENTS: 'there.txt' });
    expect(code).to.equal(1);
    expect(stderr).to.include('Cannot write the attachment there.txt');
    expect(project.read('all.html')).to.include('The merge failed');
  });

  it('says in one line what is wrong with a file, and writes nothing', () => {
    write('good.html', shard(1, 1));
    write('odd.html', { ...shard(1, 1), warnings: [{}] } as never);
    const good = project.read('good.html');
    project.write({
      'other.html': '<html></html>',
      'empty.html': '',
      'later.html': good.replace('data-version="1"', 'data-version="2"'),
      'cut.html': good.slice(0, good.indexOf('data-version') + 60),
      'folder.html/a': '',
    });
    const lines = {
      'none.html': 'Cannot read none.html: there is no such file.',
      'folder.html': 'Cannot read folder.html: ',
      'other.html': 'other.html is no HTML report of fredastaire.',
      'empty.html': 'empty.html is no HTML report of fredastaire.',
      'later.html':
        'later.html is a report of version 2, and this release reads version 1. Update fredastaire.',
      'cut.html': 'cut.html is damaged',
      'odd.html': 'odd.html is damaged',
    };
    for (const [name, line] of Object.entries(lines)) {
      const { code, said } = run(['good.html', name]);
      expect([code, said.length], name).to.deep.equal([1, 1]);
      expect(said[0]).to.include(line).and.not.include('\n');
    }
    expect(run(['good.html'], ['all.txt']).said[0]).to.include('all.txt tells no format');
    expect(run(['good.html'], ['folder.html']).said[0]).to.include('folder.html: it is a folder.');
    expect([run([]).code, run(['good.html'], []).code]).to.deep.equal([2, 2]);
    expect(fs.readdirSync(project.dir).filter((name) => /^all|tmp$/.test(name))).to.deep.equal([]);
  });
});
