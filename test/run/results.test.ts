import { expect } from 'chai';
import { failuresIn, inModes } from '../support/modes';
import { Project, script, story } from '../support/project';

const STEPS = `
  gives: ([value]) => value,
  'gives later': async ([value]) => value,
  'gives to done': ([value], done) => done(null, value),
  'awaits a step that gives': async (data) => { await step('gives', data); },
  'returns a step that gives': (data) => step('gives', data),`;

describe('the result of a step', () => {
  inModes('fails it wherever it is used, if it is false', async (run) => {
    const spec = `
      for (const text of ['gives', 'gives later', 'gives to done', 'awaits a step that gives']) {
        describe(text, () => { given('gives', [1]).and(text, [false]); it('never runs', () => {}); });
      }
      describe.isolated('isolated', () => { when('gives', [false]); it('test', () => {}); });
      describe('in code', () => {
        it('returned', () => step('gives', [false]));
        it('awaited', async () => { await step('gives', [false]); });
        it('for one target', () => step('gives', across([[true], [false]])));
        it('beside a target that skips', () => step('skips or gives false', across([true, false])));
        it('in a script', () => runScript('When it is false'));
      });
      addSteps({ 'skips or gives false': (skips) => skips && world.skip(), 'it is false': () => false });`;
    const result = await run(story(STEPS, spec));
    expect(failuresIn(result)).to.deep.equal({
      'gives "before all" hook: And gives in "gives"': 'RETURNED_FALSE',
      'gives later "before all" hook: And gives later in "gives later"': 'RETURNED_FALSE',
      'gives to done "before all" hook: And gives to done in "gives to done"': 'RETURNED_FALSE',
      'awaits a step that gives "before all" hook: And awaits a step that gives in "awaits a step that gives"':
        'RETURNED_FALSE',
      'isolated test': 'RETURNED_FALSE',
      'in code returned': 'RETURNED_FALSE',
      'in code awaited': 'RETURNED_FALSE',
      'in code for one target': 'ACROSS_FAILED',
      'in code beside a target that skips': 'ACROSS_FAILED',
      'in code in a script': 'RETURNED_FALSE',
    });
    expect(result.counts).to.deep.equal([0, 10, 4]);
  });

  it('shows what a nested step read, and how to fix an action', async () => {
    const steps = `
      '{int} kg are left': (mass) => world.fuel === mass,
      'the tank is empty': async () => { world.fuel = 100; await step('0 kg are left'); },`;
    const { errors } = await story(steps, "thus('the tank is empty').and('1 kg are left');").json();
    expect(errors.map(({ message }) => message.split(/\n */))).to.deep.equal([
      [
        'The step "0 kg are left" returned false.',
        'mass: 0',
        'world.fuel: 100',
        'If it is an action that only happened to return false, put its body in braces: () => { map.delete(key); }. Await any promise in there.',
      ],
      ['The step "1 kg are left" returned false.', 'mass: 1', 'world.fuel: 100'],
    ]);
  });

  it('fails a check if it is falsy, and any step if it is a status', async () => {
    const spec = `
      const values = [null, 0, '', NaN, 'pending', 'skipped', undefined, 'text'];
      for (const [at, value] of values.entries()) {
        describe('check ' + at, () => thus('gives', [value]));
        describe.isolated('action ' + at, () => { given('gives', [value]); it('runs', () => {}); });
      }
      describe('targets', () => thus('gives', across([[1], [0]])));
      describe('passed on', () => thus('returns a step that gives', [null]));
      it('nested status', async () => { await step('gives', ['pending']); });`;
    const project = story(STEPS, spec);
    const result = await project.json();
    expect(failuresIn(result)).to.deep.equal({
      'nested status': 'STATUS_RESULT',
      ...Object.fromEntries([0, 1, 2, 3].map((at) => [`check ${at} Then gives`, 'FALSY_RESULT'])),
      ...Object.fromEntries([4, 5].map((at) => [`check ${at} Then gives`, 'STATUS_RESULT'])),
      ...Object.fromEntries([4, 5].map((at) => [`action ${at} runs`, 'STATUS_RESULT'])),
      'targets Then gives': 'ACROSS_FAILED',
      'passed on Then returns a step that gives': 'FALSY_RESULT',
    });
    expect(result.errors[0].message).to.include('this.skip()');
    const allowed = await project.json([], { env: { FREDASTAIRE_ALLOW: 'FALSY_RESULT,STATUS_RESULT' } });
    expect([allowed.counts, allowed.stderr]).to.deep.equal([[19, 0, 0], '']);
  });

  it('makes eventually try again for a nested false', async () => {
    const steps = `
      'has started': () => (world.tries = (world.tries ?? 0) + 1) > 2,
      'come up': eventually(() => step('has started', across(['a'])), { interval: 1 }),`;
    const spec = "given('come up'); it('has tried again', () => assert.equal(world.tries, 3));";
    expect((await story(steps, spec).json()).counts).to.deep.equal([1, 0, 0]);
  });

  it('names each target that returned false, and shows no secret', async () => {
    const steps = `
      'logs in': ({ id }) => id < 119 && { token: 'k3x9' },
      'all log in': () => step('logs in', across(Array.from({ length: 120 }, (_, id) => ({ id, password: 'k3x9' })))),`;
    const { out, code } = await story(steps, "thus('all log in');").mocha();
    expect(out).to.include(`{ id: 119, password: '***' }: The step "logs in" returned false.`);
    expect([out.includes('k3x9'), code]).to.deep.equal([false, 1]);
  });

  it("follows cucumber-js's rules for a definition of cucumber-js", async () => {
    const project = new Project({
      'steps.js': `const { Then } = require('fredastaire/cucumber');
        Then('it is false', () => false); Then('it is 0', () => 0); Then('it assigns', function () { return (this.a = 1); });`,
      'a.feature':
        'Feature: F\nScenario: S\nGiven it is false\nThen it is false\nAnd it is 0\nAnd it assigns',
    });
    expect(await project.json(['a.feature'])).to.deep.include({ counts: [1, 0, 0], stderr: '' });
  });
});

describe('an assignment', () => {
  const DEFINITIONS = `
    addSteps({
      'an order': () => (world.order = {}),
      'it is shut': () => (world.open = false),
      'it is pending': async () => (world.order.state = 'pending'),
      'it is shut by this': function () { return (this.open = false); },
      'it is shut once': oncePerRun(() => (world.open = false)),
      'it is shut under a spy': sinon.spy(() => (world.open = false)),
      'it is shut by another step': () => step('it is shut'),
      'a spy compares': sinon.spy(() => { world.seen = false; return world.open === true; }),
      'it has {int} kg': (mass) => (world.fuel = mass),
      'it gets {int} kg': eventually(async (mass) => (world.fuel = mass)),
      'it has no error': () => (world.error = undefined),
    });`;
  const SPEC = `
    describe('actions', () => {
      given('an order').and('it is shut').and('it is pending').and('it is shut by this').and('it is shut once');
      when('it is shut under a spy').and('it is shut by another step').and('it gets 1 kg');
      it('pass', async () => assert.deepEqual([world.open, world.order, await step('it has 2 kg')], [false, { state: 'pending' }, 2]));
      it('of a spy', () => step('a spy compares'));
    });
    describe('checks', () => thus('it has 70 kg').and('it gets 70 kg').and('it has no error'));`;
  const IMPORTS =
    "import { addSteps, eventually, oncePerRun, step, world } from 'fredastaire'; import * as sinon from 'sinon';";
  const tsconfig = (target: string) =>
    JSON.stringify({
      compilerOptions: { target, module: 'commonjs', esModuleInterop: false, ignoreDeprecations: '6.0' },
    });
  const loaders = {
    'as written': [[], { 'a.js': script(`const sinon = require('sinon'); ${DEFINITIONS}`) }],
    'under tsx': [['tsx/cjs'], { 'a.ts': IMPORTS + DEFINITIONS }],
    'under ts-node, for an old target': [
      ['ts-node/register/transpile-only'],
      { 'a.ts': IMPORTS + DEFINITIONS, 'tsconfig.json': tsconfig('es2016') },
    ],
  } as const;

  for (const [name, [required, files]] of Object.entries(loaders)) {
    it(`is no result of an action, and fails a check, ${name}`, async () => {
      const project = new Project({ ...files, 'test/a.js': script(SPEC) });
      const result = await project.json(
        [...required, `./${Object.keys(files)[0]}`].flatMap((each) => ['--require', each]),
      );
      expect(failuresIn(result)).to.deep.equal({
        'actions of a spy': 'RETURNED_FALSE',
        'checks Then it has 70 kg': 'ASSIGNMENT_AS_CHECK',
        'checks And it gets 70 kg': 'ASSIGNMENT_AS_CHECK',
        'checks And it has no error': 'ASSIGNMENT_AS_CHECK',
      });
      expect(result.counts).to.deep.equal([1, 4, 0]);
      expect(result.errors[1].message).to.match(
        /^test\/a\.js:7: .* at a\.[jt]s:\d+, .* write === in place of =/,
      );
    });
  }
});

describe('a wrapper of a definition', () => {
  it('fails if it is awaited or returned, since it has not run', async () => {
    const steps = `
      returns: () => eventually(() => assert.fail('never')),
      awaits: async () => { await oncePerRun(() => assert.fail('never')); },`;
    const spec = "thus('returns').and('awaits'); it('a test', () => eventually(() => false));";
    const { errors, counts } = await story(steps, spec).json();
    expect([errors.map(({ message }) => message.split(' makes a definition')[0]), counts]).to.deep.equal([
      ['eventually(fn)', 'oncePerRun(fn)', 'eventually(fn)'],
      [0, 3, 0],
    ]);
  });

  it("names no step when it is a test's own function", async () => {
    const { errors } = await story('', "it('a test', eventually(() => false, { timeout: 20 }));").json();
    expect(errors.map(({ message }) => message)).to.deep.equal(['The function returned false.']);
  });
});
