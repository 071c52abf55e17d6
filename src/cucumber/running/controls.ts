import type { Outcome } from './outcome';
import type { PartCall } from './part-call';

/**
 * Code that is written for `addSteps` may expect `this.timeout()`, `this.skip()` and the like. While it runs, the
 * world has them, under the names that are free.
 */
export async function withControls(
  call: PartCall,
  test: Mocha.Test,
  perform: () => Promise<Outcome>,
): Promise<Outcome> {
  const world = call.scope.state;
  const lent = Object.entries(controlsOf(call, test)).filter(([key]) => !(key in world));
  for (const [key, value] of lent) {
    Reflect.defineProperty(world, key, { value, writable: true, configurable: true });
  }
  const outcome = await perform();
  for (const [key, value] of lent) if (Reflect.get(world, key) === value) Reflect.deleteProperty(world, key);
  return outcome;
}

function controlsOf(call: PartCall, test: Mocha.Test): Record<string, (value?: number) => unknown> {
  return {
    timeout(limit) {
      if (limit === undefined) return call.limitForMocha;
      // Mocha never times the call. It is asked only to read a value such as '2s'.
      call.setLimit(call.runnable.timeout(limit).timeout() || Infinity);
      call.runnable.timeout(0);
      return call.limitForMocha;
    },
    slow: (time) => (time === undefined ? test.slow() : test.slow(time)),
    retries: (count) => (count === undefined ? test.retries() : test.retries(count)),
    skip: () => call.runnable.skip(),
  };
}
