import { currentFrame } from '../../../steps/running/context';
import type { Frame } from '../../../steps/running/frame';
import { shared } from '../../../steps/shared';
import { World } from '../api/world';
import { runtime } from '../runtime';
import { support } from '../support';
import { attachers } from './attachments';

const run = shared('world parameters', () => ({ parameters: undefined as object | undefined }));

/** What `BeforeAll` changes in them, each world gets. */
export function runParameters(): object {
  run.parameters ??= runtime().worldParameters();
  return run.parameters;
}

export function forgetRunParameters(): void {
  run.parameters = undefined;
}

export function makeWorld(running: () => Frame | undefined): object {
  const Constructor = support().World ?? World;
  const { attach, log, link } = attachers(running);
  const given = runParameters();
  const parameters = Object.keys(given).length > 0 ? structuredClone(given) : {};
  return new Constructor({ attach, log, link, parameters });
}

const FURNISHED = Symbol.for('fredastaire.furnished');

/**
 * Outside a scenario, `this` is the context that the suite's tests read. So that a step finds there what it is used
 * to, the context gets the fields and methods of a new world, once, under the names that are free.
 */
export function furnish(state: object): void {
  if (FURNISHED in state) return;
  Object.defineProperty(state, FURNISHED, { configurable: true });
  let source: object | null = makeWorld(currentFrame);
  for (; source && source !== Object.prototype; source = Reflect.getPrototypeOf(source)) {
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
      if (!(key in state)) Object.defineProperty(state, key, { ...descriptor, configurable: true });
    }
  }
}
