import { setImmediate } from '../../steps/platform';
import type { MochaModule } from './host';
import { switchOffTimer } from './runnable';
import { extraHook } from './runner';
import { hooksOf } from './suite';

export type AddHook = (
  suite: Mocha.Suite,
  kind: 'beforeAll' | 'beforeEach',
  title: string,
  fn: Mocha.Func,
) => Mocha.Hook;

/** `_events` is private to Node's event emitter, and to the copy of it that Mocha has in a browser. */
type Hook = Mocha.Hook & { _events: object; allowUncaught?: boolean };

const TITLES = { beforeAll: '"before all" hook: ', beforeEach: '"before each" hook: ' };

const FN = Symbol('fn');

/** When a suite ends, Mocha deletes the `fn` of its hooks. For a field of the hook's own, that is slow. */
const FN_ACCESSOR = {
  get(this: { [FN]?: unknown }): unknown {
    return this[FN];
  },
  set(this: { [FN]?: unknown }, fn: unknown): void {
    this[FN] = fn;
  },
};

/**
 * A function that does what `Suite#beforeAll` and `Suite#beforeEach` do.
 *
 * Mocha's constructor gives each hook a random id and accessors of its own, which costs more than running a step
 * does. These hooks inherit from one that it made, so they have every field of any version, and own what differs.
 */
export function hookAdder(host: MochaModule): AddHook {
  const newHook = (): Mocha.Hook => new host.Hook('', () => {});
  const ids = new WeakMap<object, unknown>();
  const id = {
    get(this: object): unknown {
      if (!ids.has(this)) ids.set(this, Reflect.get(newHook(), 'id'));
      return ids.get(this);
    },
  };
  // Private: the id under both its names. Few reporters read it, so it is made when one does.
  const model = Object.create(newHook(), { id, __mocha_id__: id, fn: FN_ACCESSOR }) as Hook;

  // The runner would add such a listener, and keep a map and a set for each hook to take it off again.
  model.on('error', throwOn);
  const listeners = { ...model._events };

  // V8 gives what a constructor makes room for all its fields at once. Any other object is copied again and again as it grows.
  function StepHook(this: Hook, suite: Mocha.Suite, title: string, fn: Mocha.Func): void {
    this._events = { ...listeners };
    this.fn = fn;
    this.title = title;
    this.type = 'hook';
    this.parent = suite;
    this.ctx = suite.ctx;
    this.file = suite.file;
    // Mocha sets these as it runs the hook.
    this.originalTitle = undefined;
    this.allowUncaught = undefined;
    this.callback = undefined;
    this.duration = undefined;
    this.timer = undefined;
    this.timedOut = false;
  }
  StepHook.prototype = model;

  return (suite, kind, title, fn) => {
    const hook = Reflect.construct(StepHook, [suite, TITLES[kind] + title, fn]) as Mocha.Hook;
    if (suite.timeout() !== model.timeout()) hook.timeout(suite.timeout());
    if (suite.slow() !== model.slow()) hook.slow(suite.slow());
    if (suite.retries() !== model.retries()) hook.retries(suite.retries());
    hooksOf(suite, kind).push(hook);
    suite.emit(kind, hook);
    return hook;
  };
}

/** A function that makes hooks as `extraHook` does, for a caller that runs many and keeps their time itself. */
export function untimedHooks(host: MochaModule): (suite: Mocha.Suite, fn: Mocha.Func) => Mocha.Hook {
  let model: Mocha.Hook | undefined;
  return (suite, fn) => {
    if (model?.parent !== suite) {
      model = switchOffTimer(extraHook(host, suite, ''));
      // Mocha would tell the context that this is its runnable.
      model.ctx = undefined;
    }
    return Object.assign(Object.create(model) as Mocha.Hook, { fn });
  };
}

/** Mocha emits an error on a hook that ends twice, which ours do not. If one comes, it is an uncaught error. */
function throwOn(error: unknown): void {
  setImmediate(() => {
    throw error;
  });
}
