import { addSteps, cleanup, oncePerRun, step, validated, world } from 'fredastaire';
import { beforeScenario } from 'fredastaire/steps';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
export const exactly =
  <Expected>() =>
  <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => [value, proof];

export const steps = addSteps({
  'a user': (data: { name: string }) => {
    world.user = data;
    cleanup(() => {});
    cleanup({ [Symbol.dispose]() {} });
    // @ts-expect-error: not a clean-up
    cleanup(3);
  },
  'a clean slate': async () => {
    await step('any text at all', 3);
  },
  'a slow start': function () {
    this.timeout(5000);
    exactly<{ name: string }>()(this.user);
  },
  'a context': function (this: Mocha.Context) {},
  'some options': (options: { loud?: boolean }) => options,
  'a limit': (limit?: number) => limit,
  'a callback': (_data, done) => done(),
  'I have {int} cukes': (count) => exactly<number>()(count),
  '{word} pays {float} for {string}': (who, price, what) => {
    exactly<string>()(who);
    exactly<number>()(price);
    exactly<string>()(what);
  },
  'the id is {biginteger}': (id) => exactly<bigint>()(id),
  'I eat/drink {int} thing(s) in/at the kitchen': (count, data: { fast: boolean }) => count && data,
  '{int} probe(s)( in orbit) is/are lost': (count) => count,
  'the note says {} in the end': (text) => exactly<string>()(text),
  'the sky is {colour}': (colour: { hex: string }) => colour,
  'it costs ${int}': (price) => price,
  'a path a\\/b \\({int}\\) \\{x\\}': (count) => count,
  'a/b (c)': () => {},
  'the body is {"a": 1}': (data: { strict: true }) => data,
  'the database is up': oncePerRun(async (data: { size: number }) => data),
  'a pool of {int}': oncePerRun((size) => exactly<number>()(size)),
  'an order': validated(z.object({ total: z.string().transform(Number) }), (order) =>
    exactly<number>()(order.total),
  ),
  'order number {int}': validated(z.object({ paid: z.boolean() }), (id, order) => {
    exactly<number>()(id);
    exactly<boolean>()(order.paid);
  }),
});
export const single = addSteps('{int} more', (count) => exactly<number>()(count));
addSteps(/^I wait (\d+) ms$/, (ms: string) => ms);
addSteps(
  (text) => (text === 'x' ? [1] : undefined),
  (one: number) => one,
);

export const scoped = addSteps({ 'valve {int}': (id) => exactly<number>()(id) }, { tags: '@valve' });
exactly<'valve {int}'>()('' as keyof typeof scoped);
addSteps('door {word}', (name) => exactly<string>()(name), { tags: '@door', replace: true });
addSteps(/^gate (\d+)$/, (id: string) => id, { tags: '@gate' });
[{ one: () => {} }, { two: () => {} }].forEach(addSteps);
beforeScenario(() => step('a clean slate'));
beforeScenario('@db', function () {
  exactly<{ name: string }>()(this.user);
});

// @ts-expect-error: no such option
addSteps({ 'a slip': () => {} }, { tag: '@valve' });
// @ts-expect-error: a hook is a function
beforeScenario('@db');
// @ts-expect-error: a step is a function
addSteps({ 'a number': 3 });
// @ts-expect-error: {int} is a number
addSteps({ '{int} wrong': (count: string) => count });

type Mine = typeof steps & typeof single;
declare module 'fredastaire' {
  interface Steps extends Mine {
    'I wait {int} ms': (ms: string) => void;
  }
  interface World {
    user: { name: string };
  }
}
