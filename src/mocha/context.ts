// Mocha makes each suite's context with a constructor of its own. V8 takes every such object for a new kind, and must learn
// again where its fields are, in each hook and test. Contexts that `Object.create` makes from one parent are of one kind.
// In a run of many small suites, that saves about a twentieth of the time.
import { hooksOf } from './suite';

const IGNORES_CONTEXT = Symbol('ignores the context');
const HOOK_KINDS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'] as const;

/** Marks a listener for new suites that never touches their contexts. */
export function ignoringContext(listener: (suite: Mocha.Suite) => void): (suite: Mocha.Suite) => void {
  return Object.assign(listener, { [IGNORES_CONTEXT]: true });
}

/** Whether a plug-in will see the next suite that is added to `parent`. It might keep that suite's context. */
export function isWatched(parent: Mocha.Suite): boolean {
  return (
    parent.listeners('suite').some((listener) => !(IGNORES_CONTEXT in listener)) ||
    isWrapper(Reflect.get(parent, 'addSuite'), 'EVENT_SUITE_ADD_SUITE') ||
    isWrapper(Reflect.get(parent.constructor, 'create'), 'new Suite(')
  );
}

const wrappers = new WeakMap<object, boolean>();

/** A plug-in may have loaded before us, so only its text tells its function from Mocha's. */
function isWrapper(fn: unknown, textOfMocha: string): boolean {
  if (typeof fn !== 'function') return true;
  const known = wrappers.get(fn);
  if (known !== undefined) return known;
  const found = !Function.prototype.toString.call(fn).includes(textOfMocha);
  wrappers.set(fn, found);
  return found;
}

/** Gives a new suite an equal context that is faster to use. A plug-in may have rewritten `addSuite`, so a suite that is not empty keeps its own. */
export function replaceContext(suite: Mocha.Suite): void {
  const { ctx, parent } = suite;
  const isEmpty =
    suite.tests.length + suite.suites.length === 0 &&
    HOOK_KINDS.every((kind) => hooksOf(suite, kind).length === 0);
  const isUntouched = Object.getPrototypeOf(ctx) === parent?.ctx && Reflect.ownKeys(ctx).length === 0;
  if (parent && isEmpty && isUntouched) suite.ctx = Object.create(parent.ctx) as Mocha.Context;
}
