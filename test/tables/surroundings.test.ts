import { expect } from 'chai';
import { code } from '../support/engine';
import { story } from '../support/project';

describe('tables in hostile surroundings', () => {
  it('find and read files, and report mismatches, with fs stubbed or mocked, no directory and another Promise', async () => {
    const { counts, errors } = await story(
      '',
      `const fs = require('fs'), sinon = require('sinon'), mock = require('mock-fs'), home = process.cwd();
      const stub = () => ['readFileSync', 'openSync', 'readSync', 'readdirSync', 'statSync'].forEach((name) => sinon.stub(fs, name).throws());
      const leave = () => { fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync(home + '/gone'); };
      const restore = () => { sinon.restore(); mock.restore(); process.chdir(home); };
      leave(); stub();
      const [stubbed, mocked] = [filesAt({ input: 'data/*.in' }), filesAt({ input: '*.in' }, { cwd: 'data' })];
      restore();
      const rows = [{ args: [1], returns: 1 }, { args: [{ a: 1 }], returns: { a: 2 } }];
      describe('stubbed', () => {
        beforeEach(() => { leave(); stub(); sinon.stub(globalThis, 'Promise').value(function Other() { throw new Error('used'); }); });
        afterEach(restore);
        it.each(stubbed)('reads <name>', ({ input }) => assert.equal(input.text, 'fuel'));
        cases(async (value) => value, rows);
      });
      describe('mocked', () => {
        beforeEach(() => mock({}));
        afterEach(restore);
        it.each(mocked)('reads <name>', ({ input }) => input.text);
        cases((value) => value, rows);
      });`,
      { 'data/a.in': 'fuel' },
    ).json();
    expect(errors.map((error) => error.code)).to.eql([
      'ERR_ASSERTION',
      code('FILE_UNREADABLE'),
      'ERR_ASSERTION',
    ]);
    expect(errors[1].message).to.include('data/a.in').and.include('mocks the file system');
    expect(counts).to.eql([3, 3, 0]);
  });
});
