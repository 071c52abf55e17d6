import { clearSteps } from 'fredastaire';
import { setAmbientFrame } from '../../steps/running/context';
import { RootFrame } from '../../steps/running/frame';
import { Scope } from '../../steps/running/scope';

/** Gives each test of the calling suite an empty registry, and a caller that its steps can run from. */
export function useEngine() {
  const engine = { state: {} as Record<string, unknown>, scope: undefined, caller: undefined };
  beforeEach(() => {
    clearSteps();
    engine.state = {};
    engine.scope = new Scope(engine.state);
    setAmbientFrame((engine.caller = new RootFrame(engine.scope)));
  });
  afterEach(() => {
    setAmbientFrame(undefined);
    clearSteps();
  });
  return engine;
}

/** What a promise rejects with. */
export function rejection(promise: PromiseLike<unknown>) {
  return Promise.resolve(promise).then(
    (value) => Promise.reject(new Error(`Expected a rejection, but got ${value}`)),
    (error) => error,
  );
}

/** What a function throws. */
export function thrown(fn: () => unknown) {
  try {
    fn();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a throw');
}

export const code = (kind: string) => `ERR_FREDASTAIRE_${kind}`;
