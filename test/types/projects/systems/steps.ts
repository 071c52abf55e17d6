import {
  across,
  addSteps,
  attach,
  current,
  eventually,
  oncePerRun,
  onFailure,
  validated,
  world,
} from 'fredastaire';
import * as engine from 'fredastaire/steps';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const exactly =
  <Expected>() =>
  <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => [value, proof];

const Order = z.object({ total: z.string().transform(Number) });

export const steps = addSteps({
  'the queue is empty': eventually(() => world.queue.length === 0),
  '{word} has {int} item(s)': eventually(async (name, count) => {
    exactly<string>()(name);
    exactly<number>()(count);
  }),
  'host {int} is up': eventually((id, host: { port: number }) => exactly<number>()(id) && host, {
    timeout: 1,
    interval: 1,
  }),
  'its context is {word}': eventually(function (word) {
    exactly<string>()(word);
    exactly<string[]>()(this.queue);
  }),
  'order {int} arrives': eventually(
    validated(Order, (id, order) => {
      exactly<number>()(id);
      exactly<number>()(order.total);
    }),
  ),
  'order {int} leaves': validated(
    Order,
    eventually((id, order) => {
      exactly<number>()(id);
      exactly<number>()(order.total);
    }),
  ),
  'server {int} is up': oncePerRun(eventually((id) => exactly<number>()(id))),
  'shop {word} is open': oncePerRun(
    eventually(
      validated(Order, (name, order) => {
        exactly<string>()(name);
        exactly<number>()(order.total);
      }),
    ),
  ),
  'a page': () => {
    world.timeout(5000);
    exactly<number>()(world.timeout());
    onFailure(async (error) => attach(exactly<Error>()(error).join(), new Uint8Array(), 'image/png'));
    engine.onFailure(function () {
      engine.attach('queue', exactly<string[]>()(this.queue));
    });
    exactly<string>()(current.title);
    exactly<readonly string[]>()(current.tags);
    exactly<string | undefined>()(current.file);
    exactly<number>()(engine.current.attempt);
    exactly<AbortSignal>()(current.signal);
    // @ts-expect-error: it is read-only
    current.title = '';
    // @ts-expect-error: it is not declared
    world.queu = [];
  },
});
addSteps(
  '{int} more',
  engine.eventually((count) => exactly<number>()(count)),
  { tags: '@more' },
);

// @ts-expect-error: {int} is a number
addSteps({ '{int} wrong': eventually((count: string) => count) });
// @ts-expect-error: no such option
eventually(() => {}, { timout: 1 });

type Mine = typeof steps;
declare module 'fredastaire' {
  interface Steps extends Mine {}
  interface World {
    queue: string[];
  }
}

given('the queue is empty').and('north has 2 items').and('server 1 is up');
thus('host 1 is up', across([{ port: 22 }]));
thus('order 1 arrives', { total: '3' });
thus('order 1 leaves', { total: '3' });
given('shop north is open', { total: '3' });

// @ts-expect-error: no number
thus('north has many items');
// @ts-expect-error: it takes no data
thus('the queue is empty', { size: 0 });
// @ts-expect-error: the wrong data
thus('host 1 is up', { port: '22' });
// @ts-expect-error: the schema's input is a text
thus('order 1 arrives', { total: 3 });
// @ts-expect-error: the schema's input is a text
thus('order 1 leaves', { total: 3 });
// @ts-expect-error: the data is missing
given('shop north is open');

const wrapped: typeof given = (text, ...data) => given(text, ...data);
wrapped('host 1 is up', { port: 22 }).and('the queue is empty');
// @ts-expect-error: the wrong data
wrapped('host 1 is up', { port: '22' });
