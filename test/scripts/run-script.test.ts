import { expect } from 'chai';
import { addSteps, cleanup, clearSteps, oncePerRun, runScript, step, world } from 'fredastaire';
import { code, rejection } from '../support/engine';
import { Project, script } from '../support/project';

const tick = () => new Promise(setImmediate);

describe('runScript', () => {
  let said: string[];
  beforeEach(() => {
    said = [];
    addSteps({
      'say {}': (text) => void said.push(text),
      'when ready': () => void said.push('ready'),
      'open {word}': (name) =>
        cleanup(() => (name === 'messy' ? expect.fail('messy') : said.push(`close ${name}`))),
      broken: () => expect.fail('broken'),
      no: () => false,
    });
  });
  afterEach(clearSteps);

  it('runs a step a line, past blanks, comments and keywords', async () => {
    await runScript(
      '\uFEFF# a comment\r\n\r\n  Given open a  \rand\tsay 1\n* say # 2\nwhen ready\nsay \\<b> a < b',
    );
    expect(said).to.deep.equal(['1', '# 2', 'ready', '<b> a < b', 'close a']);
  });

  it('fills names before any line runs, and resolves to the state', async () => {
    addSteps({
      change() {
        this.timeout(5).slow(1);
        this.A = world.B + 1;
      },
    });
    const state = { A: '$& <B>', B: 0, deep: { c: true } };
    expect(await runScript(['change', 'say <A> <B> <deep.c>'], state)).to.equal(state);
    expect([said, state]).to.deep.equal([['$& <B> 0 true'], { A: 1, B: 0, deep: { c: true } }]);
  });

  it('runs nothing if a line cannot run, and lists each by number', async () => {
    const error = await rejection(runScript('say 1\n\nsay <A> <B> <toString>\nsya 2\nmissing', { B: {} }));
    expect(error.code).to.equal(code('MISSING_VALUE'));
    expect(error.message).to.match(
      /<A> at line 3.*<B> at line 3.*<toString> at line 3.*"sya 2" at line 4.*"missing" at line 5/s,
    );
    expect((await rejection(runScript('say 1\nmissing'))).code).to.equal(code('UNDEFINED_STEP'));
    expect(said).to.be.empty;
  });

  it('stops at a failure, cleans up, and reports every error', async () => {
    const error = await rejection(runScript('open a\nbroken\nsay no'));
    expect([error.message, said]).to.deep.equal(['broken', ['close a']]);
    expect(error.stack).to.include('used at line 2');
    expect((await rejection(runScript('open messy'))).message).to.equal('messy');
    expect(
      (await rejection(runScript('open messy\nbroken'))).errors.map((each) => each.message),
    ).to.deep.equal(['broken', 'messy']);
  });

  it('fails a step by false, and a step that skips', async () => {
    expect((await rejection(runScript('Given no'))).code).to.equal(code('RETURNED_FALSE'));
    expect((await rejection(runScript('Then say 1\nAnd no'))).code).to.equal(code('RETURNED_FALSE'));
    addSteps({
      skips() {
        this.skip();
      },
    });
    expect((await rejection(runScript('skips'))).message).to.include('no test to skip');
  });

  it('keeps the worlds of two scripts apart', async () => {
    addSteps({
      once: oncePerRun(() => void said.push('once')),
      mark: async () => {
        await tick();
        world.seen.push(world.id);
        cleanup(() => tick().then(() => world.seen.push(`end ${world.id}`)));
      },
      nested: () => step('mark'),
    });
    const states = await Promise.all(
      [1, 2].map((id) => runScript('once\nmark\nonce\nnested', { id, seen: [] })),
    );
    expect(states.map((state) => state.seen.join())).to.deep.equal(['1,1,end 1,end 1', '2,2,end 2,end 2']);
    expect(said).to.deep.equal(['once', 'once']);
  });

  it('rejects bad arguments', async () => {
    for (const args of [[3], [[1]], ['say 1', null]]) {
      expect((await rejection(runScript(args[0], args[1]))).code).to.equal(code('INVALID_ARGUMENT'));
    }
  });

  it('loads no Mocha', async () => {
    const main = script(
      "addSteps({ a: () => log(Object.keys(require.cache).some((file) => /node_modules.mocha/.test(file))) }); runScript('a');",
    );
    expect((await new Project({ 'main.js': main }).node(['main.js'])).stdout).to.equal('false\n');
  });
});
