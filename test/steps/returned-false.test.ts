import { inspect } from 'node:util';
import { expect } from 'chai';
import { addSteps, eventually, step, world } from 'fredastaire';
import { resolve } from '../../steps/matching/lookup';
import { runStep } from '../../steps/running/run-step';
import { rejection, useEngine } from '../support/engine';

describe('a step that returns false', () => {
  const engine = useEngine();

  /** The lines of the failure below its first, for a definition that is run as `Then 70 left`. */
  async function valuesOf(fn, state = {}, name = '{int} left') {
    Object.defineProperties(engine.state, Object.getOwnPropertyDescriptors(state));
    addSteps({ [name]: fn });
    const use = {
      keyword: 'Then ',
      text: '70 left',
      data: undefined,
      site: { file: 'a', line: 1 },
      asserts: true,
    };
    const run = async () =>
      runStep(
        engine.caller,
        use,
        resolve(use, () => []),
      );
    const [first, ...rest] = (await rejection(run())).message.split('\n');
    expect(first).to.match(/^The step "70 left" returned (false|0)\.$/);
    return rest.map((line) => line.trim());
  }

  it('shows its arguments, and only what it read', async () => {
    const values = await valuesOf((mass) => world.fuel === mass, { fuel: 100, crew: 3 });
    expect(values).to.deep.equal(['mass: 70', 'world.fuel: 100']);
  });

  it('shows what it read after an await, in a step that it called, and in vain', async () => {
    addSteps({ inner: () => world['the tank'] });
    const values = await valuesOf(async () => (await step('inner')) === world.feul, { 'the tank': 1 });
    expect(values).to.deep.equal(['argument 1: 70', "world['the tank']: 1", 'world.feul: undefined']);
  });

  it('shows the fields that it names on this', async () => {
    const fn = function () {
      return this.fuel === this.limit() || this.fuel === this.computed;
    };
    const state = {
      fuel: 1,
      limit: () => 2,
      get computed() {
        return 3;
      },
    };
    expect(await valuesOf(fn, state, '70 left')).to.deep.equal(['this.fuel: 1']);
  });

  it('shows the last try of eventually', async () => {
    const fn = eventually(() => ++world.tries * 0, { timeout: 30, interval: 1 });
    const values = await valuesOf(fn, { tries: 0 }, '70 left');
    expect(values).to.deep.equal([`world.tries: ${Number(engine.state.tries) - 1}`]);
  });

  it('masks secrets', async () => {
    const state = { token: 'hunter2', user: { password: 'hunter2', bio: 'x'.repeat(200) } };
    const values = await valuesOf((pin) => world.token === pin || world.user.password === pin, state);
    expect(values.join()).not.to.match(/hunter2|70/);
    expect(values).to.include.members(["world.token: '***'", "world.user.password: '***'"]);
  });

  it('shortens a long value, and adds the part of it that the step names', async () => {
    const order = { notes: 'x'.repeat(10_000), total: { gross: 14 } };
    const [whole, part] = await valuesOf(
      () => world.order?.total.gross.toFixed() === '3',
      { order },
      '70 left',
    );
    expect(whole).to.match(/^world\.order: .{119}…$/);
    expect(part).to.equal('world.order.total.gross: 14');
  });

  it('shows ten values at most', async () => {
    const state = Object.fromEntries([...'abcdefghijklm'].map((key) => [key, 1]));
    const values = await valuesOf(() => Object.values(world).includes(2), state, '70 left');
    expect(values.slice(9)).to.deep.equal(['world.j: 1', '… 3 more']);
  });

  it("calls nothing of the user's again", async () => {
    const calls = [];
    const spy = (name) => () => void calls.push(name);
    const traps = new Proxy(
      {},
      {
        get:
          (_, trap) =>
          (...args) => (calls.push(trap), Reflect[trap](...args)),
      },
    );
    const trapped = (value) => {
      for (const key of [
        'name',
        'message',
        'size',
        'href',
        'status',
        'source',
        'constructor',
        Symbol.toStringTag,
      ]) {
        Object.defineProperty(value, key, { get: spy(key), enumerable: true });
      }
      for (const key of [inspect.custom, Symbol.iterator, 'toString', 'toJSON', 'entries', 'values', 'get']) {
        Object.defineProperty(value, key, { value: spy(key) });
      }
      return value;
    };
    const kinds = [
      {},
      [1],
      new Map([[1, 2]]),
      new Set([1]),
      new Error('e'),
      new Date(0),
      /a/,
      Buffer.from('a'),
      new Int8Array(1),
      new URL('http://a/'),
      new Response(),
      () => {},
    ];
    const values = [
      ...kinds.map(trapped),
      Object.defineProperty([], 0, { get: spy('item') }),
      new Proxy({}, traps),
      Object.create(new Proxy({}, traps)),
    ];
    for (const value of values) {
      let reads = 0;
      const state = Object.defineProperty({}, 'thing', { get: () => (reads++, [value]), configurable: true });
      const [shown] = await valuesOf(() => !world.thing, state, '70 left');
      expect([calls, reads], shown).to.deep.equal([[], 1]);
      expect(shown).to.match(/^world\.thing: \[ /);
    }
  });

  it('shows values of built-in classes as people know them', async () => {
    const state = {
      a: new Response('', { status: 404 }),
      b: Buffer.alloc(31),
      c: new TypeError('no'),
      d: new Date(0),
    };
    expect(await valuesOf(() => !(world.a && world.b && world.c && world.d), state, '70 left')).to.deep.equal(
      [
        "world.a: Response { status: 404, url: '' }",
        `world.b: <Buffer ${'00 '.repeat(30)}… 31 bytes>`,
        "world.c: 'TypeError: no'",
        'world.d: 1970-01-01T00:00:00.000Z',
      ],
    );
  });
});
