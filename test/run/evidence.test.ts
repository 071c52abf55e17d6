import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { lines, Project } from '../support/project';
import { MODES, noting, useRun } from '../support/story-log';

const STEPS = noting(`
addSteps({
  'a page {word}': (name) => {
    cleanup((...args) => note('close', name, args.length));
    onFailure(async (error) => { await sleep(1); note('handle', name, error.message); attach(name, 'seen'); });
  },
  'a shared page': oncePerRun(() => onFailure((error) => error.message === 'much later' && note('shared'))),
  'it breaks': () => { throw new Error('broke'); },
  'it works': () => attach('unneeded', 'x'),
});`);

const HANDLERS = noting(`
describe('outer', () => {
  given('a page one').and('a page two');
  afterEach(() => note('afterEach'));
  describe('inner', () => {
    it('a test', async () => { await step('a page three'); throw new Error('first'); });
    it('the next test', () => { throw new Error('second'); });
    it('a pass', () => step('it works'));
    it('a skip', function () { this.skip(); });
    it.failing('a known failure', () => step('it breaks'));
    it('a crash', () => { setImmediate(() => { throw new Error('crash'); }); return never(); });
    it('a retry', function () { this.retries(1); if (current.attempt === 1) throw new Error('once'); });
  });
  describe('a step', () => { when('it breaks'); it('is held up', () => {}); });
  describe('a hook', () => { after(() => { throw new Error('late'); }); it('runs', () => {}); });
});
describe('beside', () => { it('a stranger', () => { throw new Error('alone'); }); });
describe.isolated('isolated', () => { given('a page own').and('it breaks'); it('an isolated test', () => {}); });
describe('bad handlers', () => {
  it('a throw', () => {
    onFailure(() => note('still runs'));
    onFailure(() => { attach('half', 'x'); throw new Error('of the handler'); });
    throw new Error('of the test');
  });
  it('a hang', () => { onFailure(never); cleanup(() => note('cleaned')); throw new Error('of the test'); }).timeout(200);
});
describe('first use', () => { given('a shared page'); it('sets up', () => {}); });
describe('later', () => { it('a later suite', () => { throw new Error('much later'); }); });`);

const ATTACHMENTS = noting(`
const { pathToFileURL } = require('node:url'), fs = require('node:fs'), fc = require('fast-check'), mock = require('mock-fs');
const fail = () => { throw new Error('failed'); };
describe('attachments', () => {
  it('all kinds', () => {
    const bytes = Buffer.from('89504e470d0a1a0a00', 'hex');
    attach('png', bytes);
    bytes.fill(0);
    attach('jpeg', new Uint8Array([255, 216, 255, 0]).buffer);
    attach('bytes', new Uint8Array([1]));
    attach('text', 'é');
    attach('page', '<p>', 'text/html; charset=utf-8');
    attach('value', { big: 1n, map: new Map([['a', 1]]) });
    fs.writeFileSync('server.log', 'then');
    attach('file', pathToFileURL('server.log'));
    fs.writeFileSync('server.log', 'now');
    fail();
  });
  it('../../a: <title>?', () => { attach('../../up', 'a'); attach('../../up', 'b'); attach('名'.repeat(300), 'c'); fail(); });
  it('retried', function () { this.retries(1); attach('attempt', String(current.attempt)); fail(); });
  it('refused', () => {
    fs.writeFileSync('huge', '');
    fs.truncateSync('huge', 100 * 1024 * 1024 + 1);
    const files = ['huge', 'missing', '.'].map((name) => ['a', pathToFileURL(name)]);
    const slips = [[''], ['a'], ['a', never()], ['a', new Blob(['x'])], ['a', new Response('x')], ['a', 'x', 'png']];
    for (const args of [...files, ['a', new Uint8Array(100 * 1024 * 1024 + 1)], ...slips]) {
      try { attach(...args); } catch (error) { note(error.code.slice(16)); }
    }
  });
  it('tries', () => step('it never holds'));
  it('a mocked disk', () => { cleanup(() => mock.restore()); mock({}); attach('kept', 'real'); fail(); });
  it.prop('a property', [fc.nat(1000)], (n) => {
    attach('in the run', String(n));
    onFailure(() => attach('in the handler', String(n)));
    return n < 10;
  }, { seed: 1 });
});
describe('around a test', () => {
  beforeEach(() => attach('before', 'x'));
  afterEach(() => attach('after', 'x'));
  it('with hooks', () => { cleanup(() => attach('clean-up', 'x')); fail(); });
});
let tries = 0;
addSteps({ 'it never holds': eventually(() => { attach('try', String(++tries)); return false; }, { timeout: 100, interval: 5 }) });`);

for (const [mode, flags] of Object.entries(MODES)) {
  describe(`evidence, ${mode}`, () => {
    const run = useRun(
      () =>
        new Project({
          'steps.js': STEPS,
          'test/attachments.js': ATTACHMENTS,
          'test/handlers.js': HANDLERS,
          'test-results/mine.txt': 'not ours',
        }),
      flags,
    );
    const contents = (title: string) =>
      run.attachments(run.error(title)).map((each) => run.project().read(each.path));

    it('runs handlers after each failure, last first, before afterEach and clean-ups', () => {
      const handled = (message: string) => [`handle two ${message}`, `handle one ${message}`];
      expect(run.notes('a test')).to.deep.equal([
        'handle three first',
        ...handled('first'),
        'close three 0',
        'afterEach',
      ]);
      expect(run.notes('the next test')).to.deep.equal([...handled('second'), 'afterEach']);
      expect(run.notes('a crash')).to.deep.equal([...handled('crash'), 'afterEach']);
      expect(run.notes('a retry')).to.deep.equal([...handled('once'), 'afterEach', 'afterEach']);
      expect(run.notes('a step')).to.deep.equal(handled('broke'));
      expect(run.notes('a hook')).to.deep.equal(handled('late'));
      expect(run.notes('an isolated test')).to.deep.equal(['handle own broke', 'close own 0']);
    });

    it('runs none for what did not fail, or outside their time', () => {
      for (const title of ['a pass', 'a skip', 'a known failure']) {
        expect(run.notes(title), title).to.deep.equal(['afterEach']);
      }
      expect(run.notes('a stranger')).to.deep.equal([]);
      expect(run.notes('a later suite')).to.deep.equal(['shared']);
    });

    it("reports a handler's error beside the failure, which keeps the evidence", () => {
      const [own, handlers] = run.failures('a throw').map(({ err }) => err);
      expect([own.message, handlers.message]).to.deep.equal(['of the test', 'of the handler']);
      expect(handlers.stack).to.match(/In the failure handler registered at test\/handlers.js:\d+/);
      expect(run.attachments(own).map(({ name }) => name)).to.deep.equal(['half']);
      expect(run.notes('a throw')).to.deep.equal(['still runs']);
    });

    it('gives a handler a time-out', () => {
      expect(run.failures('a hang').map(({ err }) => err.message)).to.deep.equal([
        'of the test',
        'Timeout of 200ms exceeded. The failure handler did not end in time.',
      ]);
      expect(run.notes('a hang')).to.deep.equal(['cleaned']);
    });

    it('saves each kind of body as it was when attached', () => {
      const paths = run.attachments(run.error('all kinds')).map((each) => each.path);
      expect(paths.map((each) => path.extname(each)).join(' ')).to.equal(
        '.png .jpg .bin .txt .html .json .txt',
      );
      const [png, , , text, , value, file] = contents('all kinds');
      expect([png.slice(1, 4), text, file]).to.deep.equal(['PNG', 'é', 'then']);
      expect(JSON.parse(value)).to.deep.equal({ big: '1', map: [['a', 1]] });
    });

    it('keeps what hooks, handlers and clean-ups attach with the failure', () => {
      const names = (title: string) => run.attachments(run.error(title)).map(({ name }) => name);
      expect(names('with hooks')).to.deep.equal(['before', 'clean-up', 'after']);
      expect(names('a test')).to.deep.equal(['three', 'two', 'one']);
      expect(names('an isolated test')).to.deep.equal(['own']);
    });

    it('names files safely and apart, keeps none of a pass, and deletes nothing', () => {
      expect(contents('../../a: <title>?')).to.deep.equal(['a', 'b', 'c']);
      expect(contents('retried')).to.deep.equal(['2']);
      const files = fs.readdirSync(path.join(run.project().dir, 'test-results'));
      for (const file of files) expect(file).to.match(/^[a-z\d-]{1,140}\.[a-z]+$/);
      expect(files.filter((file) => /^a-title|^retried/.test(file))).to.have.length(5);
      expect(files.join()).to.include('mine.txt').and.not.include('unneeded');
    });

    it('refuses what it cannot keep', () => {
      expect(run.notes('refused')).to.deep.equal([
        ...['FILE_TOO_LARGE', 'FILE_UNREADABLE', 'FILE_UNREADABLE', 'FILE_TOO_LARGE'],
        ...Array(6).fill('INVALID_ARGUMENT'),
      ]);
    });

    it('keeps only what the reported try, or the shrunk example, attached', () => {
      expect(contents('tries')).to.deep.equal([/after (\d+) tr/.exec(run.error('tries').stack)[1]]);
      expect(contents('a property')).to.deep.equal(['10', '10']);
    });

    it('writes to the real disk, though the test had mocked it', () => {
      expect(contents('a mocked disk')).to.deep.equal(['real']);
    });
  });
}

describe('evidence', () => {
  it('of a script goes to the folder of the settings, after its handlers and before its clean-ups', async () => {
    const project = new Project({ 'steps.js': STEPS, 'a.txt': 'a page one\nit breaks\n' });
    const { out, code } = await project.cli(['run', '--require', './steps.js', 'a.txt'], {
      env: { FREDASTAIRE_ATTACHMENTS: 'proof' },
    });
    expect(lines(project.read('notes.log'))).to.deep.equal([
      '["a.txt","handle one broke"]',
      '["a.txt","close one 0"]',
    ]);
    expect([code, project.read(/Attachment "one": (proof\/.*)/.exec(out)[1])]).to.deep.equal([1, 'seen']);
  });

  it('that cannot be saved leaves the failure as it is, and says so', async () => {
    const spec = noting(`it('fails', () => { attach('a', 'x'); assert.equal(1, 2); });`);
    const { out, code } = await new Project({ 'test/a.js': spec, 'test-results': 'a file' }).mocha();
    expect(out).to.match(/1 failing[^]*1 == 2[^]*Attachment "a": not saved \(ENOTDIR/);
    expect(code).to.equal(1);
  });
});
