import { inspect } from 'node:util';
import { expect } from 'chai';
import { across, addSteps, cleanup, lazy, oncePerRun, step, validated, world } from 'fredastaire';
import sinon from 'sinon';
import * as v from 'valibot';
import { z } from 'zod';
import { closeScope } from '../../steps/running/tasks';
import { setAmbientFrame } from '../../steps/running/context';
import { code, rejection, thrown, useEngine } from '../support/engine';

const tick = () => new Promise(setImmediate);

describe('running a step', () => {
  const engine = useEngine();

  it('passes the data itself, or {} for none', async () => {
    addSteps({ echo: (data) => [data] });
    for (const data of [
      0,
      null,
      false,
      '',
      () => {},
      { a: 1 },
      Promise.resolve(),
      new Proxy({}, { get: () => 1 }),
    ]) {
      expect((await step('echo', data))[0] === data).to.equal(true);
    }
    expect(await step('echo')).to.deep.equal([{}]);
  });

  it('passes an error on as it was thrown', async () => {
    const error = Object.freeze(new RangeError('no'));
    addSteps({ inner: () => Promise.reject(error), outer: () => step('inner') });
    expect(await rejection(step('outer'))).to.equal(error);
  });

  it('rejects a bad text', async () => {
    for (const text of [3, '', ' ', undefined]) {
      expect((await rejection(step(text))).code).to.equal(code('INVALID_STEP_TEXT'));
    }
  });

  it('allows 100 levels, and no more', async () => {
    addSteps({ 'down {int}': (left) => (left > 1 ? step(`down ${left - 1}`) : 'bottom') });
    expect(await step('down 100')).to.equal('bottom');
    expect((await rejection(step('down 101'))).code).to.equal(code('TOO_DEEP'));
  });

  it('fails a caller that does not wait for a step that is running, or has failed', async () => {
    addSteps({
      slow: tick,
      quick: () => {},
      bad: () => expect.fail('lost'),
      late: () => Promise.reject(new Error('lost')),
      forgets: (text) => void step(text),
      'forgets and goes on': async (text) => {
        step(text);
        await tick();
      },
    });
    await step('forgets', 'quick');
    expect((await rejection(step('forgets', 'slow'))).code).to.equal(code('MISSING_AWAIT'));
    expect((await rejection(step('forgets', 'late'))).code).to.equal(code('MISSING_AWAIT'));
    for (const [caller, text] of [
      ['forgets', 'bad'],
      ['forgets and goes on', 'bad'],
      ['forgets and goes on', 'late'],
    ]) {
      const error = await rejection(step(caller, text));
      expect([error.code, error.cause.message]).to.deep.equal([code('MISSING_AWAIT'), 'lost']);
    }
  });

  it('lets a caller catch a failure, even some time after it', async () => {
    addSteps({
      bad: () => expect.fail(),
      catches: async () => {
        const started = step('bad');
        await tick();
        return started.catch(() => 'caught');
      },
    });
    expect(await step('catches')).to.equal('caught');
  });

  describe('that takes done', () => {
    it('gets it after its captures and data, and may give a result', async () => {
      addSteps({ 'wait {int}': (count, data, done) => void setImmediate(done, null, [count, data]) });
      expect(await step('wait 1', 2)).to.deep.equal([1, 2]);
    });

    it('fails by done(error), by a throw after done, by a rejection and by a second call', async () => {
      const error = new Error('no');
      addSteps({ run: (body, done) => body(done) });
      expect(await rejection(step('run', (done) => done(error)))).to.equal(error);
      expect(await rejection(step('run', () => Promise.reject(error)))).to.equal(error);
      expect((await rejection(step('run', (done) => [done(), expect.fail('after')]))).message).to.equal(
        'after',
      );
      expect((await rejection(step('run', (done) => done('text')))).code).to.equal(code('NON_ERROR_THROWN'));
      expect((await rejection(step('run', (done) => [done(), done(error)]))).code).to.equal(
        code('DONE_CALLED_TWICE'),
      );
      const done = await step('run', (done) => done(null, done));
      expect(thrown(done).code).to.equal(code('DONE_CALLED_TWICE'));
    });

    it('refuses more parameters than it can fill', async () => {
      addSteps({ many: (a, b, c) => [a, b, c] });
      expect((await rejection(step('many'))).message).to.include('declares 3 parameters, but gets at most 2');
    });
  });

  describe('world', () => {
    it('acts as the plain state that `this` is', async () => {
      Object.setPrototypeOf(engine.state, { inherited: 1, test: 'of Mocha' });
      addSteps({
        set() {
          this.a = 1;
          world.b = this.a + 1;
          Object.defineProperty(world, 'gone', { value: 1 });
          delete world.gone;
        },
      });
      await step('set');
      expect({ ...world }).to.deep.equal({ a: 1, b: 2, inherited: 1 });
      expect(['a' in world, 'gone' in world, Object.hasOwn(world, 'toString')]).to.deep.equal([
        true,
        false,
        false,
      ]);
      expect(inspect(world)).to.equal('{ a: 1, b: 2, inherited: 1 }');
      expect(Object.getPrototypeOf(world)).to.equal(Object.prototype);
      expect(() => Object.freeze(world)).to.throw(TypeError);
    });

    it("refuses the names of Mocha's context", () => {
      for (const name of [
        'test',
        'currentTest',
        'timeout',
        'skip',
        'slow',
        'retries',
        'runnable',
        '_runnable',
      ]) {
        expect(thrown(() => (world[name] = 1)).code).to.equal(code('RESERVED_NAME'));
      }
    });

    it('does not exist outside a run, but can be awaited and logged there', async () => {
      setAmbientFrame(undefined);
      expect(thrown(() => world.user).message)
        .to.include('world.user')
        .and.include('lazy');
      for (const use of [
        () => (world.a = 1),
        () => ({ ...world }),
        () => step('a'),
        () => cleanup(() => {}),
      ]) {
        expect(thrown(use).code).to.equal(code('NO_WORLD'));
      }
      expect(inspect(await world)).to.equal('[world]');
    });
  });

  describe('lazy and across', () => {
    it('computes data from the world when the step runs', async () => {
      addSteps({ echo: (data) => data });
      const data = lazy(async (state) => state.value);
      world.value = 5;
      expect(await step('echo', data)).to.equal(5);
      expect(
        await step(
          'echo',
          lazy(() => across(new Set([1, 2]))),
        ),
      ).to.deep.equal([1, 2]);
    });

    it('keeps to the concurrency, and gives results in order', async () => {
      let running = 0;
      let most = 0;
      addSteps({
        'times {int}': async (factor, target) => {
          most = Math.max(most, ++running);
          for (let wait = target; wait > 0; wait--) await tick();
          running--;
          return factor * target;
        },
      });
      expect(await step('times 2', across([5, 1, 3, 1], { concurrency: 2 }))).to.deep.equal([10, 2, 6, 2]);
      expect(most).to.equal(2);
      await step('times 2', across([5, 1, 3, 1]));
      expect(most).to.equal(4);
    });

    it('waits for all, and names every target that failed', async () => {
      const ended = [];
      addSteps({
        deploy: async (target) => {
          if (target !== 'c') await tick();
          ended.push(target);
          expect(target).to.equal('b');
        },
      });
      const error = await rejection(step('deploy', across(['a', 'b', 'c'])));
      expect(ended).to.have.members(['a', 'b', 'c']);
      expect(error.message).to.match(/^2 of 3 targets failed:\s+'a': expected 'a'.*\s+'c': expected 'c'/);
      expect(error.errors).to.have.length(2);
      expect(await rejection(step('deploy', across(['a', 'b'])))).to.include({ actual: 'a', expected: 'b' });
    });

    it('refuses bad arguments', () => {
      const calls = [
        () => lazy(3),
        () => across('ab'),
        () => across(null),
        () => across([]),
        () => across([1], 2),
        () => across([1], { concurency: 1 }),
        () => across([1], { concurrency: 0 }),
      ];
      for (const call of calls) expect(thrown(call).code).to.equal(code('INVALID_ARGUMENT'));
    });
  });

  describe('cleanup', () => {
    it('takes functions and disposables, and runs them all in reverse', async () => {
      const order = [];
      const disposable = { [Symbol.dispose]: () => order.push('sync') };
      expect(cleanup(disposable)).to.equal(disposable);
      cleanup(() => expect.fail('no'));
      cleanup({ [Symbol.asyncDispose]: () => tick().then(() => order.push('async')) });
      cleanup(() => cleanup(() => order.push('nested')));
      const failures = await closeScope(engine.scope);
      expect(order).to.deep.equal(['nested', 'async', 'sync']);
      expect(failures.map(({ error }) => error.message)).to.deep.equal(['no']);
    });

    it('runs at once when everything has ended', async () => {
      await closeScope(engine.scope);
      expect(cleanup(sinon.spy()).callCount).to.equal(1);
    });

    it('refuses anything else', () => {
      for (const task of [undefined, {}, Promise.resolve()]) {
        expect(thrown(() => cleanup(task)).code).to.equal(code('INVALID_ARGUMENT'));
      }
    });
  });

  describe('oncePerRun', () => {
    it('runs once for the same text and equal data, even if the step changes the data', async () => {
      let runs = 0;
      addSteps({ 'pool {int}': oncePerRun((size, data) => (data.list.push(size), ++runs)) });
      const data = () => {
        const value = { list: [], at: new Date(0), self: undefined };
        return Object.assign(value, { self: value });
      };
      const results = [
        await step('pool 1', data()),
        await step('pool 1', data()),
        await step('pool 2', data()),
      ];
      expect([...results, await step('pool 1', { list: [0] })]).to.deep.equal([1, 1, 2, 3]);
    });

    it('shares a run that is in flight, and an error', async () => {
      const slow = sinon.spy((data, done) => void setImmediate(done));
      const bad = sinon.spy(() => expect.fail());
      addSteps({ slow: oncePerRun(slow), bad: oncePerRun(bad) });
      await Promise.all([step('slow'), step('slow')]);
      expect(await rejection(step('bad'))).to.equal(await rejection(step('bad')));
      expect([slow.callCount, bad.callCount]).to.deep.equal([1, 1]);
      expect(thrown(() => oncePerRun(3)).code).to.equal(code('INVALID_DEFINITION'));
    });
  });

  describe('validated', () => {
    it('passes on the parsed value, after the captures and before done', async () => {
      const schema = z.object({ size: z.string().transform(async (text) => Number(text)) });
      addSteps({ 'box {int}': validated(schema, (id, data, done) => done(null, [id, data])) });
      expect(await step('box 1', { size: '2' })).to.deep.equal([1, { size: 2 }]);
    });

    it('names every bad path, with zod and valibot', async () => {
      const body = sinon.spy();
      addSteps({
        zod: validated(z.object({ name: z.string(), tags: z.array(z.string()) }), body),
        valibot: oncePerRun(validated(v.object({ name: v.string(), tags: v.array(v.string()) }), body)),
        root: validated(v.string(), body),
      });
      for (const text of ['zod', 'valibot']) {
        const error = await rejection(step(text, { name: 1, tags: ['a', 2] }));
        expect(error.code).to.equal(code('INVALID_DATA'));
        expect(error.message).to.match(/data\.name: .*\n\s+data\.tags\[1\]: /);
      }
      expect((await rejection(step('root', 1))).message).to.match(/\n\s+data: /);
      expect(body.called).to.equal(false);
    });

    it('refuses what is no schema', () => {
      for (const schema of [undefined, {}]) {
        expect(thrown(() => validated(schema, () => {})).code).to.equal(code('INVALID_ARGUMENT'));
      }
    });
  });
});
