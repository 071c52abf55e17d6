// The step file of the projects that honest-runs.slow.ts makes. An action is data, which says what to get wrong.
/* global require, module, process, setImmediate, setTimeout */
const assert = require('node:assert');
const fs = require('node:fs');
const os = require('node:os');
const mockFs = require('mock-fs');
const sinon = require('sinon');
const {
  across,
  addSteps,
  attach,
  beforeScenario,
  cleanup,
  current,
  eventually,
  onFailure,
  step,
} = require('fredastaire');

const plan = require('./plan.json');
const real = {
  Promise,
  setImmediate,
  setTimeout,
  nextTick: process.nextTick,
  cwd: process.cwd(),
  fs: { ...fs },
};
// It writes to standard error from below all that a test can stub.
const log = (...words) => process._rawDebug('%s', `LOG ${words.join(' ')}`);
const sleep = (ms) => new real.Promise((go) => real.setTimeout(go, ms));
const trap = () => assert.fail('trapped');

const VALUES = {
  error: () => new Error('boom'),
  assertion: () =>
    new assert.AssertionError({ actual: { a: 1n }, expected: { a: 2n }, operator: 'deepStrictEqual' }),
  string: () => 'boom',
  undefined: () => undefined,
  null: () => null,
  zero: () => 0,
  symbol: () => Symbol('boom'),
  bigint: () => 1n,
  bare: () => Object.create(null),
  frozen: () => Object.freeze(Object.assign(new Error('boom'), { actual: 1, expected: 2 })),
  circular: () => {
    const error = new Error('boom');
    return Object.freeze(Object.assign(error, { self: error, cause: error, amount: 5n }));
  },
  getters: () =>
    Object.defineProperties(new Error('boom'), {
      stack: { get: trap },
      code: { get: trap, enumerable: true },
      cause: { get: trap },
    }),
  odd: () => ({ message: 'boom', stack: 5, cause: { stack: {} } }),
  proxy: () => new Proxy({}, { get: trap, has: trap, ownKeys: trap }),
  revoked: () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    return proxy;
  },
};

/** Each returns what undoes it. */
const SURROUNDINGS = {
  'stubbed fs'() {
    const stubs = ['readFileSync', 'statSync', 'openSync', 'existsSync', 'writeFileSync'].map((name) =>
      sinon.stub(fs, name).returns('{}'),
    );
    return () => stubs.forEach((stub) => stub.restore());
  },
  'mock-fs'() {
    mockFs({});
    return () => mockFs.restore();
  },
  'fake timers'() {
    const clock = sinon.useFakeTimers();
    return () => clock.restore();
  },
  'another Promise'() {
    globalThis.Promise = class Other extends real.Promise {};
    return () => (globalThis.Promise = real.Promise);
  },
  'no directory'() {
    const folder = real.fs.mkdtempSync(`${os.tmpdir()}/fredastaire-gone-`);
    process.chdir(folder);
    real.fs.rmdirSync(folder);
    return () => process.chdir(real.cwd);
  },
};

const raise = (value) => {
  throw VALUES[value]();
};

const FAULTS = {
  throw: (_context, value) => raise(value),
  reject: (_context, value) => sleep(1).then(() => raise(value)),
  'time-out'(context) {
    context.timeout(15);
    return new real.Promise(() => {});
  },
  'time-out that heeds the signal'(context, value) {
    const { signal } = current;
    context.timeout(15);
    return new real.Promise((_go, fail) => signal.addEventListener('abort', () => fail(VALUES[value]())));
  },
  'uncaught while waiting'(_context, value) {
    real.setImmediate(raise, value);
    return sleep(10);
  },
  'uncaught afterwards': (_context, value) => void real.nextTick(raise, value),
  'assertion with no await': () => void real.Promise.reject(VALUES.assertion()),
  'step with no await': () => void (async () => await step('broken'))(),
  'failure before a skip': () => step('fails or skips', across(['fails', 'skips'])),
  'failure after a skip': () => step('fails or skips', across(['skips', 'fails'])),
  'never holds': () => step('never holds'),
  exit: () => process.exit(0),
  kill: () => process.kill(process.pid, 'SIGKILL'),
  'endless loop'(context) {
    context.timeout(15);
    for (;;);
  },
  'out of memory'() {
    for (const hoard = []; ;) hoard.push(new Array(1e6).fill(0.5));
  },
};

const HARMLESS = {
  pass: () => {},
  wait: () => sleep(1),
  skip: (context) => context.skip(),
  'async skip': (context) => sleep(1).then(() => context.skip()),
  pattern: () => step('it takes 3 tries', { tries: 0 }),
  attachment: () => attach('note', current.title),
};

let opened = 0;
let isSurrounded = false;

function perform(context, { does, value }) {
  if (does in HARMLESS) return HARMLESS[does](context);
  log('fault', does);
  log('by', process.pid, does);
  return FAULTS[does](context, value);
}

function open(undo) {
  const id = `${process.pid}-${++opened}`;
  log('open', id);
  cleanup(function () {
    log('close', id);
    return undo(this);
  });
}

function act(action) {
  if (action.surroundings && !isSurrounded) {
    isSurrounded = true;
    const undo = SURROUNDINGS[action.surroundings]();
    open(() => {
      isSurrounded = false;
      undo();
    });
  }
  if (action.cleanup) open((context) => perform(context, action.cleanup));
  if (action.handler) {
    onFailure(function () {
      return perform(this, action.handler);
    });
  }
  return perform(this, action);
}

addSteps({
  act,
  'action {int}'(at) {
    return act.call(this, plan.actions[at]);
  },
  broken: () => assert.fail('broken'),
  async 'fails or skips'(target) {
    await sleep(1);
    if (target === 'skips') this.skip();
    throw new Error('boom');
  },
  'never holds': eventually(() => false, { timeout: 10, interval: 2 }),
  'it takes {int} tries': eventually((count, data) => ++data.tries >= count, { interval: 1 }),
});

if (plan.beforeScenario) {
  beforeScenario(function () {
    return act.call(this, plan.beforeScenario);
  });
}

function declare(tree, path) {
  const { describe, it, given, thus, before, beforeEach, afterEach, after } = globalThis;
  const body = (action) =>
    function plain() {
      return act.call(this, action);
    };
  (tree.isolated ? describe.isolated : describe)(path, () => {
    for (const action of tree.steps) given('act', action);
    for (const { kind, action } of tree.hooks) ({ before, beforeEach, afterEach, after })[kind](body(action));
    tree.tests.forEach(({ kind, action }, at) => {
      const title = `${path}t${at}`;
      if (kind === 'it') it(title, body(action));
      if (kind === 'step') it(title, () => step('act', action));
      if (kind === 'known') it.failing(title, () => sleep(3).then(() => assert.fail('known')));
      if (kind === 'thus') describe(`${title}/`, () => thus('act', action));
    });
    tree.suites.forEach((child, at) => declare(child, `${path}${at}/`));
  });
}

log('process', process.pid);

module.exports = { declare, log };
