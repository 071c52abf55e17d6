import { expect } from 'chai';
import { code } from '../support/engine';
import { lines, mochaMajor, story } from '../support/project';

const BROKEN = `
  fine: () => log('fine'),
  broken: () => {
    require('chai').expect({ a: 1 }, 'custom').to.deep.equal({ a: 2 });
  },
  outer: async () => { await sleep(1); await step('broken'); },`;

const suiteOf = (text) => `
  describe('A', () => {
    given('${text}');
    and('fine');
    after(() => log('after'));
    it('a', () => log('a'));
    describe('B', () => { given('fine'); after(() => log('inner after')); it('b', () => {}); });
  });
  describe('C', () => it('c', () => {}));`;

describe('a failed step', () => {
  for (const mode of [[], ['--parallel', '--jobs', '2']]) {
    it(`is one failure, with its places, its diff and pending tests ${mode[0] ?? ''}`, async () => {
      const { out, code } = await story(BROKEN, suiteOf('outer')).mocha(mode);
      expect(lines(out)).to.include.members([
        'after',
        '1) Given outer',
        '- a',
        '- b',
        '-  "a": 1',
        '+  "a": 2',
      ]);
      expect(lines(out)).not.to.include.members(['fine']).and.not.include('inner after');
      expect(lines(out).slice(-7)).to.deep.equal([
        'In step: broken',
        'used at steps.js:5',
        'defined at steps.js:2',
        'Called by: Given outer',
        'used at test/a.js:2',
        'defined at steps.js:5',
        '1 passing, 2 pending, 1 failing',
      ]);
      expect(lines(out).filter((line) => line.startsWith('at ') && !/steps\.js:\d/.test(line))).to.be.empty;
      expect(code).to.equal(1);
    });
  }

  it('fails each affected test once where a flag asks for it', async () => {
    const project = story(BROKEN, suiteOf('broken'));
    const flags = [
      ['--forbid-pending'],
      ['--fail-hook-affected-tests'],
      ['--forbid-pending', '--fail-hook-affected-tests'],
    ];
    for (const each of mochaMajor > 10 ? flags : flags.slice(0, 1)) {
      const { failures, counts } = await project.json(each);
      expect(failures.slice(1).map((test) => test.fullTitle)).to.deep.equal(['A a', 'A B b']);
      expect(counts).to.deep.equal([1, 3, 0]);
    }
  });

  it('keeps a table of any size in the counts', async () => {
    const spec =
      "describe('A', () => { given('broken'); for (let n = 0; n < 20000; n++) it('a', () => {}); });";
    expect((await story(BROKEN, spec).json()).counts).to.deep.equal([0, 1, 20000]);
  });

  it('gets a coded error whatever it throws', async () => {
    const values = [
      "'text'",
      'undefined',
      'null',
      '0',
      'false',
      '{ a: 1 }',
      "Object.freeze(new Error('frozen'))",
      "{ message: 'plain' }",
    ];
    const { errors, counts } = await story(
      'throws: ([value]) => { throw value; }, rejects: ([value]) => Promise.reject(value),',
      `for (const value of [${values}]) for (const how of ['throws', 'rejects']) {
        describe(how, () => { given(how, [value]); it('a', () => {}); });
      }`,
    ).json();
    expect(counts).to.deep.equal([0, 16, 16]);
    expect(errors.map((error) => error.code)).to.deep.equal([
      ...Array(12).fill(code('NON_ERROR_THROWN')),
      ...Array(4).fill(code('STEP_FAILED')),
    ]);
    expect(errors[0].message).to.include("'text'");
    for (const error of errors) expect(error.stack).to.match(/In step: Given (throws|rejects)/);
  });

  it('keeps message, code and cause, and tells two uses of one error apart', async () => {
    const project = story(
      `shared: () => { throw (globalThis.error ??= Object.assign(new Error('same', { cause: new Error('root') }), { code: 'MINE' })); },
      aborted: () => AbortSignal.abort().throwIfAborted(),`,
      `describe('A', () => { given('shared'); it('a', () => {}); });
      describe('B', () => { when('shared'); it('b', () => {}); });
      describe('C', () => { when('aborted'); it('c', () => {}); });`,
    );
    const { errors } = await project.json();
    expect(errors[0]).to.include({ message: 'same', code: 'MINE' });
    expect(errors[0].stack).to.include('Given shared').and.not.include('When shared');
    expect(errors[1].stack).to.include('When shared').and.not.include('Given shared');
    expect(errors[2].message).to.include('aborted');
    for (const mode of [[], ['--parallel', '--jobs', '2']]) {
      expect((await project.mocha(mode)).out).to.include('Caused by: Error: root');
    }
  });

  it('is blamed for time-outs and uncaught errors, once', async () => {
    const { errors, counts } = await story(
      `slow: () => sleep(150).then(() => assert.fail('late')),
      forgetful: (data, done) => {},
      outer: () => step('forgetful'),
      blocks: () => { for (const end = Date.now() + 120; Date.now() < end; ); },
      uncaught: () => { setTimeout(() => assert.fail('stray')); return sleep(30); },
      some: (target) => target === 'quick' || new Promise(() => {}),`,
      `for (const [text, data] of [['slow'], ['outer'], ['blocks'], ['uncaught'], ['some', across(['quick', 'x', 'y'])]]) {
        describe(text, function () { this.timeout(100); given(text, data); it('a', () => {}); });
      }
      describe('then', () => it('waits', () => sleep(100)));`,
    ).json();
    expect(counts).to.deep.equal([1, 5, 5]);
    expect(errors[0].stack).to.match(/Timeout of 100ms.*In step: Given slow/s);
    expect(errors[1].stack).to.match(
      /takes done.*never called it.*In step: forgetful.*Called by: Given outer/s,
    );
    expect(errors[2].stack).to.match(/Timeout of 100ms.*In step: Given blocks/s);
    expect(errors[3].stack).to.match(/stray.*In step: Given uncaught/s);
    expect(errors[4].message).to.include("Still running: 'x', 'y'.");
  });

  it('fails the run by a late second done', async () => {
    const { errors } = await story(
      'twice: (data, done) => { done(); setTimeout(done, 10); },',
      "describe('A', () => { given('twice'); it('a', () => sleep(100)); });",
    ).json();
    expect(errors.map((error) => error.code)).to.deep.equal([code('DONE_CALLED_TWICE')]);
  });

  it('shows both ends of an endless chain', async () => {
    const { out } = await story("loop: () => step('loop'),", "given('loop'); it('a', () => {});").mocha();
    expect(out).to.include(code('TOO_DEEP')).and.include('… 91 more …').and.include('Called by: Given loop');
    expect(lines(out).length).to.be.below(60);
  });

  it('leaves no frame of ours in a plain failure either, unless asked', async () => {
    const project = story(BROKEN, "it('a', () => assert.fail()); thus('broken');");
    const ours = /[\\/](dist[\\/]chunks|src[\\/]run|steps[\\/]running)[\\/]/;
    for (const error of (await project.json()).errors) expect(error.stack).not.to.match(ours);
    for (const error of (await project.json(['--full-trace'])).errors) expect(error.stack).to.match(ours);
  });

  it('fails a test or hook that forgot await, and keeps a failure of its own', async () => {
    const { errors, counts } = await story(
      'slow: () => sleep(20).then(() => assert.fail()),',
      `it('forgets', () => void step('slow'));
      it('fails itself', () => { step('slow'); assert.fail('own'); });
      it('is spared', () => sleep(80));
      describe('A', () => { before(() => void step('slow')); it('a', () => {}); });`,
    ).json();
    expect(errors.map((error) => error.code)).to.deep.equal([
      code('MISSING_AWAIT'),
      'ERR_ASSERTION',
      code('MISSING_AWAIT'),
    ]);
    expect(errors[1].stack).not.to.include('In step');
    expect(counts[0]).to.equal(1);
  });
});

describe('an undefined or ambiguous step', () => {
  it('fails its suite before any step has run, and lists the others', async () => {
    const { failures, log, counts } = await story(
      "fine: () => log('fine'), '{int} cukes': () => {}, '1 {word}': () => {},",
      `describe('A', () => {
        given('fine');
        before(() => log('hook'));
        when('fne');
        and('1 cukes');
        after(() => log('after'));
        it('a', () => {});
      });
      describe('B', () => { given('fine').and('1 cukes'); it('b', () => {}); });`,
    ).json();
    expect([log, counts]).to.deep.equal([['after'], [0, 2, 2]]);
    expect(failures[0].title).to.include('When fne');
    expect(failures.map((each) => each.err.code)).to.deep.equal([
      code('UNDEFINED_STEP'),
      code('AMBIGUOUS_STEP'),
    ]);
    expect(failures[0].err.message).to.match(
      /"fne" at test\/a.js:4.*Did you mean:\s+"fine" \(steps.js:1\).*Ambiguous step "1 cukes" at test\/a.js:5.*addSteps\(\{\s+'fne'/s,
    );
  });

  it('offers at most ten definitions to paste', async () => {
    const spec = "for (const letter of 'abcdefghijkl') given(letter); it('a', () => {});";
    const { message } = (await story('', spec).json()).errors[0];
    expect([message.match(/Undefined step/g).length, message.match(/not written yet/g).length]).to.deep.equal(
      [12, 10],
    );
  });
});
