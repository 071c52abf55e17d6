import { codedError } from '../errors';
import { inspect } from '../platform';
import type { WorldState } from '../types/declared';
import { currentFrame, frameFor } from './context';
import type { Frame } from './frame';
import type { State } from './scope';

type Fields = Record<PropertyKey, unknown>;

/** What an arrow function needs of Mocha's context, whatever `World` declares. */
interface Controls {
  timeout(): number;
  timeout(milliseconds: number | string): unknown;
  slow(milliseconds: number | string): unknown;
  retries(count: number): unknown;
  skip(): never;
}

const MOCHA_FIELDS = new Set<PropertyKey>(['test', 'currentTest', '_runnable']);
const RESERVED = new Set<PropertyKey>([
  ...MOCHA_FIELDS,
  'runnable',
  'timeout',
  'slow',
  'skip',
  'retries',
  '__proto__',
]);

function userOf(key?: PropertyKey): Frame {
  return (
    currentFrame() ??
    frameFor(
      `${typeof key === 'string' ? `world.${key}` : 'world'} was used`,
      'While suites are declared there is no world yet: pass data as lazy((world) => …).',
    )
  );
}

function stateFor(key?: PropertyKey): Fields {
  return userOf(key).scope.state as Fields;
}

function read(key: string | symbol): unknown {
  // `await` and loggers probe any object for `then` and for symbols.
  if (key === 'then' || typeof key === 'symbol') {
    return (currentFrame()?.scope.state as Fields | undefined)?.[key];
  }
  const { scope, invocation } = userOf(key);
  const value = (scope.state as Fields)[key];
  invocation?.noteRead(key, value);
  return value;
}

/** Whether a name on the world is Mocha's, and no value of the user's. */
export function isReserved(key: PropertyKey): boolean {
  return RESERVED.has(key);
}

function write(key: PropertyKey, value: unknown): boolean {
  const { scope, invocation } = writerOf(key);
  (scope.state as Fields)[key] = value;
  if (invocation) invocation.lastWrite = { value };
  return true;
}

function writerOf(key: PropertyKey): Frame {
  if (!RESERVED.has(key)) return userOf(key);
  const message = `world.${String(key)} cannot be assigned: Mocha's context owns that name. Choose another.`;
  throw codedError('RESERVED_NAME', message, TypeError);
}

function keysOf(state: Fields): string[] {
  const keys: string[] = [];
  for (const key in state) if (!RESERVED.has(key)) keys.push(key);
  return keys;
}

const target = Object.create({
  [inspect.custom]: () => (currentFrame() ? { ...world } : '[world]'),
}) as Fields;

/**
 * The state on `this`, for arrow functions: in steps, hooks and tests. A nested suite sees what its parents set,
 * and what it assigns stays in it.
 *
 * @example
 * addSteps({ 'a user': () => { world.user = { name: 'root' }; } });
 */
export const world = new Proxy(target, {
  get: (_, key) => read(key),
  set: (_, key, value) => write(key, value),
  defineProperty: (_, key, descriptor) =>
    Reflect.defineProperty(writerOf(key).scope.state, key, { configurable: true, ...descriptor }),
  deleteProperty: (_, key) => Reflect.deleteProperty(writerOf(key).scope.state, key),
  has: (_, key) => key in stateFor(key),
  ownKeys: () => keysOf(stateFor()),
  getOwnPropertyDescriptor(_, key) {
    const state = stateFor(key);
    if (RESERVED.has(key) || !(key in state) || (key in Object.prototype && !Object.hasOwn(state, key))) {
      return undefined;
    }
    return { value: state[key], writable: true, enumerable: true, configurable: true };
  },
  getPrototypeOf: () => Object.prototype,
  // A frozen target would break the world of every later suite.
  preventExtensions: () => false,
}) as unknown as WorldState & Controls;

/**
 * A function that lets go of all that is put on a world from now on. What it holds now was declared with its suite,
 * and is there again for the next run.
 */
export function releaserOf(state: State): () => void {
  const declared = Reflect.ownKeys(state).length > 0 ? Object.getOwnPropertyDescriptors(state) : undefined;
  return () => {
    for (const key of Reflect.ownKeys(state)) {
      if (!MOCHA_FIELDS.has(key)) Reflect.deleteProperty(state, key);
    }
    if (declared && Object.isExtensible(state)) Object.defineProperties(state, declared);
  };
}
