// Modules for a page, shared by the tests of a plain page and of @web/test-runner.

const PRELUDE =
  "import { across, addSteps, assertShape, attach, cases, cleanup, current, eventually, filesAt, fixture, lazy, oncePerRun, onFailure, runScript, step, world } from 'fredastaire/browser';" +
  "const sleep = (ms) => new Promise((go) => setTimeout(go, ms)); mocha.setup({ ui: 'fredastaire', timeout: 60000 });";

/** The usual names share its first line, so line numbers are as written. */
export const spec = (body: string) => PRELUDE + body.replace(/^\n/, '');

/** 17 tests pass, and 2 are skipped. */
export const GREEN = spec(`
const log = [];
addSteps({
  'a tank of {int} kg': async (kg) => { await sleep(1); world.fuel = kg; cleanup(() => log.push('drained ' + kg)); },
  'I burn {int} kg': async (kg) => { await sleep(1); world.fuel -= kg; },
  'I burn twice': async () => { await step('I burn 10 kg'); await Promise.all([step('I burn 5 kg'), step('I burn 5 kg')]); },
  '{int} kg is left': (kg) => world.fuel === kg,
  'it fills up': () => void setTimeout(() => (world.fuel = 100), 20),
  'it is full': eventually(async () => { await sleep(1); return world.fuel === 100; }),
  'a depot': oncePerRun(async () => { await sleep(1); world.depot = log.push('built'); }),
  'I wait': (ms) => sleep(ms),
  'a <b>bold</b> skip': function () { this.skip(); },
});
describe('plain', () => {
  given('a tank of 100 kg').and('a depot').when('I burn twice').and('I wait', across([1, 2])).and('I wait', lazy(({ fuel }) => fuel / 80));
  thus('80 kg is left');
  describe('later', () => { when('it fills up'); thus('it is full'); });
});
describe.isolated('isolated @tag', () => {
  given('a tank of 50 kg').and('a depot');
  it('burns', async () => { await step('I burn 50 kg'); assertShape(world, { fuel: 0, depot: 1 }); });
  it('starts afresh', () => assertShape([world.fuel, current.tags, log], [50, ['@tag'], ['built', 'drained 100', 'drained 50']]));
});
describe('fixtures', () => {
  const made = [];
  const pump = fixture(async () => { await sleep(1); return made.push('pump'); }, { per: 'run' });
  const hose = fixture(async () => { await pump(); cleanup(() => made.push('rolled up')); return made.push('hose'); });
  it('are made on first use', async () => assertShape([await hose(), await hose()], [2, 2]));
  it('last for a test or for the run', async () => { await hose(); assertShape(made, ['pump', 'hose', 'rolled up', 'hose']); });
});
describe('skips', () => {
  describe('a suite', () => { given('a <b>bold</b> skip'); thus('0 kg is left'); });
  it('a test', () => step('a <b>bold</b> skip'));
});
describe('tables', () => {
  it.each([[1, 2], [2, 4]])('twice <0> is <1>', (a, b) => assertShape(2 * a, b));
  cases(function pair(a) { return new Map([[a, [a]]]); }, [{ args: [1], returns: new Map([[1, [1]]]) }]);
});
describe('others', () => {
  it('runs a script', async () => assertShape(await runScript('Given a tank of <KG> kg\\nWhen I burn twice\\nThen 10 kg is left', { KG: 30 }), { fuel: 10 }));
  it.failing('knows a failure', () => step('no fuel').catch(() => assertShape(1, 2)));
  it('retries', function () { this.retries(1); assertShape(current.attempt, 2); });
  it('starts a step while another is running', async () => {
    const short = step('I wait', 5);
    await sleep(1);
    await Promise.all([short, step('I wait', 30)]);
  });
  it('starts a step beside one that is awaited', () => Promise.all([step('I wait', 5), sleep(1).then(() => step('I wait', 30))]));
  it('expects a rejection', () => new Promise((resolve) => {
    addEventListener('unhandledrejection', (event) => resolve(event.preventDefault()), { once: true });
    (async () => assertShape(1, 2))();
  }));
  it('tells elements apart', () => {
    const [a, b] = ['p', 'p'].map((tag) => document.createElement(tag));
    assertShape({ a }, { a });
    try { assertShape(a, b); } catch ({ message }) { return assertShape(message, /expected <p>, found another <p>/); }
    throw new Error('They were equal');
  });
  it('says that it cannot read files', () => {
    const thrown = (fn) => { try { fn(); } catch (error) { return error; } };
    assertShape(thrown(() => filesAt({ a: '*' })), { code: 'ERR_FREDASTAIRE_NEEDS_NODE', message: /spec\\.js:\\d+ reads files/ });
    assertShape(thrown(() => attach('a', new URL('file:///a'))), { message: /a browser cannot read files/ });
  });
});`);

/** A test that passes with a warning: its step replaces one of another file. */
export const WARNED = String.raw`eval('addSteps({ a() {} })\n//# sourceURL=' + location.origin + '/other.js'); addSteps({ a() {} }); thus('a');`;

/** By name, a spec with one fault that must fail its run, and a text of that failure. */
export const RED: Record<string, [spec: string, text: string]> = {
  'a failed step': [
    spec(`
      addSteps({
        outer: async () => { await sleep(1); onFailure(() => attach('page', 'text')); await step('inner', { kg: 3 }); },
        inner: async () => { await sleep(1); throw new Error('no fuel'); },
      });
      describe('a', () => { given('outer'); it('b', () => {}); });`),
    'no fuel',
  ],
  'an undefined step': [
    spec("describe('a', () => { thus('I have 3 cukes'); });"),
    "'I have {int} cukes': (count)",
  ],
  'a failed cleanup': [spec("it('a', () => void cleanup(() => { throw new Error('stuck'); }));"), 'stuck'],
  'a missing await': [
    spec("addSteps({ slow: () => sleep(50) }); it('a', () => void step('slow'));"),
    'Put await before it',
  ],
  'an assertion that the last test does not await': [
    spec("it('a', () => void (async () => assertShape(1, 2))());"),
    'expected 2, found 1',
  ],
  'an uncaught error': [
    spec(
      "addSteps({ a: () => new Promise(() => setTimeout(() => { throw new Error('boom'); })) }); thus('a');",
    ),
    'boom',
  ],
  'a timeout that a retry would pass': [
    spec(`
      addSteps({ slow: () => { if (current.attempt === 1) { world.timeout(10); return new Promise(() => {}); } } });
      describe.isolated('a', function () { this.retries(2); given('slow'); it('b', () => {}); });`),
    'Timeout of 10ms',
  ],
  'a known failure that leaves a step running': [
    spec(`
      addSteps({ endless: () => new Promise(() => {}), bad: async () => assertShape(1, 2) });
      it.failing('a', () => Promise.all([step('endless'), step('bad')]));`),
    'does not count as a known failure',
  ],
  'a check that returns 0': [spec("addSteps({ a: () => 0 }); thus('a');"), 'returned 0'],
  'a mistake that concerns no test': [spec("it.each([1]); it('a', () => {});"), 'lacks its second call'],
  'a describe that waits': [
    spec("describe('a', async () => { it('b', () => {}); await null; });"),
    'ASYNC_DESCRIBE',
  ],
  'an unhandled rejection': [
    spec("it('a', () => void Promise.reject(new Error('lost')));"),
    'nothing handled that',
  ],
  'a warning that is forbidden': [
    `globalThis.FREDASTAIRE_FORBID_WARNINGS = 1;${spec(WARNED)}`,
    'There is 1 warning',
  ],
};
