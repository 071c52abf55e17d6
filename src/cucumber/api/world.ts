/* eslint-disable @typescript-eslint/no-explicit-any -- what compiles against cucumber-js must compile against these */
import { inspect } from 'node:util';
import { codedError } from '../../../steps/errors';
import { currentFrame } from '../../../steps/running/context';
import { partOfCall } from '../../run/parts';
import type { IContext, ICreateAttachment, ICreateLink, ICreateLog, IWorld, IWorldOptions } from './types';

/**
 * The class of `this`, unless `setWorldConstructor` names another.
 *
 * @example
 * class Shop extends World { basket: string[] = []; }
 */
export class World<Parameters = any> implements IWorld<Parameters> {
  readonly attach: ICreateAttachment;
  readonly log: ICreateLog;
  readonly link: ICreateLink;
  readonly parameters: Parameters;

  constructor({ attach, log, link, parameters }: IWorldOptions<Parameters>) {
    this.attach = attach;
    this.log = log;
    this.link = link;
    this.parameters = parameters;
  }
}

/**
 * The `this` of the running code. `isOfRun` asks for that of a `BeforeAll` or `AfterAll`; otherwise it is that of a
 * scenario.
 */
function stateIn(isOfRun: boolean): object | undefined {
  const frame = currentFrame();
  if (!frame) return undefined;
  const isInRunHook = partOfCall(frame.root) !== undefined && !(frame.root as { test?: unknown }).test;
  return isInRunHook === isOfRun ? frame.scope.state : undefined;
}

function standIn(find: () => object | undefined, problem: string): object {
  const real = (): object => {
    const state = find();
    if (!state) throw codedError('NO_WORLD', problem);
    return state;
  };
  const target = Object.create({ [inspect.custom]: () => find() ?? '[nothing is running]' }) as object;
  return new Proxy(target, {
    // `await` and loggers probe any object for `then` and for symbols.
    get: (_, key): unknown =>
      Reflect.get(key === 'then' || typeof key === 'symbol' ? (find() ?? {}) : real(), key),
    set: (_, key, value) => Reflect.set(real(), key, value),
    has: (_, key) => Reflect.has(real(), key),
    ownKeys: () => Reflect.ownKeys(real()),
    getPrototypeOf: () => Reflect.getPrototypeOf(real()),
    deleteProperty: (_, key) => Reflect.deleteProperty(real(), key),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(real(), key, descriptor),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(real(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
  });
}

/**
 * `this` of the running step or hook, for arrow functions.
 *
 * @example
 * Given('an empty basket', () => { world.basket = []; });
 */
export const world = standIn(
  () => stateIn(false),
  'world was used outside a step, or a hook of a scenario. In BeforeAll and AfterAll, use context.',
) as IWorld;

/**
 * `this` of the running `BeforeAll` or `AfterAll`, for arrow functions.
 *
 * @example
 * BeforeAll(async () => { context.parameters.token = await signIn(); });
 */
export const context = standIn(
  () => stateIn(true),
  'context was used outside BeforeAll and AfterAll. In a step, or a hook of a scenario, use world.',
) as IContext;
