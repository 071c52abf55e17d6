// Where suites, tests and hooks were declared. A record reads every place, so the deep stacks of `run/places.ts` would
// cost too much: this takes one frame each, where that will do.
import { captureSite, captureUserSite, locate, type Location } from '../../steps/site';
import { declaredTest, type Runnable } from '../mocha/runnable';
import { runDeclaredStep } from '../run/call';
import { nearestIn, placeOf } from '../run/places';

const HOOK_EVENTS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];

const locations = new WeakMap<Mocha.Suite | Runnable, Location | undefined>();

export function declarationOf(declared: Mocha.Suite | Runnable): Location | undefined {
  const isTest = 'type' in declared && declared.type === 'test';
  return placeOf(declared) ?? locations.get(isTest ? declaredTest(declared) : declared);
}

export function followDeclarations(root: Mocha.Suite): void {
  let loading: { context: Mocha.MochaGlobals; file: string } | undefined;
  root.on('pre-require', (context, file) => (loading = { context, file }));

  /** The line that made the latest call of `describe` or `it`, if that is in the file that is loading. */
  const callerOf = (name: 'describe' | 'it'): Location | undefined => {
    const location = loading && locate(captureSite(loading.context[name]));
    return location?.file === loading?.file ? location : undefined;
  };
  const search = (): Location | undefined => nearestIn(loading?.file, captureUserSite());
  // Steps and scenarios know their places.
  const isOurs = (runnable: Runnable): boolean => runnable.fn === runDeclaredStep;
  const onHook = (hook: Mocha.Hook): unknown => isOurs(hook) || locations.set(hook, search());
  const onTest = (test: Mocha.Test): unknown =>
    isOurs(test) || locations.set(test, callerOf('it') ?? search());

  const follow = (suite: Mocha.Suite, outer: Location | undefined): void => {
    for (const event of HOOK_EVENTS) suite.on(event, onHook);
    suite.on('test', onTest).on('suite', (child) => {
      const caller = callerOf('describe');
      // A member such as `describe.skip` is another function, so the call that was found may be an outer one.
      locations.set(child, caller && caller.line !== outer?.line ? caller : search());
      follow(child, caller);
    });
  };
  follow(root, undefined);
}
