// Where each suite, test and hook was declared. Capturing that costs time, so it is done only when asked for. Formatting
// a captured stack costs far more, so that waits until someone needs the place.
import { shared } from '../../steps/shared';
import { canonicalPath, captureSite, locate, type Location, type Site } from '../../steps/site';
import { splitStack } from '../../steps/stack';
import { isFeatureFile } from '../gherkin/file-names';
import { declaredTest, type Runnable } from '../mocha/runnable';
import { runsSteps } from '../run/call';

type Declared = Mocha.Suite | Runnable;

const places = shared('places', () => ({
  sites: new WeakMap<object, Site>(),
  /** The roots that are followed, with whether every place under them will be read. */
  roots: new WeakMap<Mocha.Suite, { willReadAll: boolean }>(),
}));

/** Enough to get past Mocha's frames and ours, and past a helper or two of the user's. */
const FRAMES = 16;
const HOOK_EVENTS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];
const MODULE_LOADER = /[( ]node:internal\/modules\//;

/**
 * From now on, keeps the place of all that is declared under a root.
 *
 * @param willReadAll It is then cheaper to format one frame at once, where that frame will do, than a deep stack later.
 */
export function recordPlaces(root: Mocha.Suite, willReadAll = false): void {
  const known = places.roots.get(root);
  if (known) known.willReadAll ||= willReadAll;
  else places.roots.set(root, followPlaces(root, { willReadAll }));
}

/** For what no code declares, such as a scenario. */
export function setPlace(declared: Declared, location: Location): void {
  places.sites.set(declared, location);
}

/** The nearest line of `file` that led to a declaration, or else the nearest line in any file of the user's. */
export function placeOf(declared: Declared, file = declared.file): Location | undefined {
  const site = siteOf(declared);
  if (!site || 'file' in site) return site;
  const locations = splitStack(site).frames.flatMap((frame) => locateFrame(frame) ?? []);
  const wanted = file && canonicalPath(file);
  return locations.find((location) => location.file === wanted) ?? locations[0];
}

/** The spec whose own code made a declaration. A function that this code called in another spec is only a helper. */
export function declaringSpec(declared: Declared, specs: ReadonlySet<string>): string | undefined {
  const site = siteOf(declared);
  if (!site || 'file' in site) return undefined;
  let spec: string | undefined;
  for (const frame of splitStack(site).frames) {
    // The frames beyond are those of the file that imports this spec.
    if (spec && MODULE_LOADER.test(frame)) break;
    const file = locateFrame(frame)?.file;
    if (file && specs.has(file)) spec = file;
  }
  return spec;
}

function siteOf(declared: Declared): Site | undefined {
  const isTest = 'type' in declared && declared.type === 'test';
  const own = isTest ? declaredTest(declared) : declared;
  // A project's copy inherits from what was declared.
  return places.sites.get(own) ?? places.sites.get(Object.getPrototypeOf(own) as object);
}

function locateFrame(frame: string): Location | undefined {
  return locate({ stack: `\n${frame}` });
}

function followPlaces<Mode extends { willReadAll: boolean }>(root: Mocha.Suite, mode: Mode): Mode {
  let loading: { context: Mocha.MochaGlobals; file: string; isFeature: boolean } | undefined;
  root.on('pre-require', (context, file) => {
    loading = { context, file: file && canonicalPath(file), isFeature: isFeatureFile(file) };
  });
  root.on('post-require', () => (loading = undefined));

  /** The line that made the latest call of `describe` or `it`, if that is in the file that is loading. */
  const callerOf = (name: 'describe' | 'it'): Location | undefined => {
    const location = loading && mode.willReadAll ? locate(captureSite(loading.context[name])) : undefined;
    return location?.file === loading?.file ? location : undefined;
  };
  // A step knows its own place.
  const onHook = (hook: Mocha.Hook): unknown => runsSteps(hook) || places.sites.set(hook, capture());
  const onTest = (test: Mocha.Test): void => {
    if (loading?.isFeature) return;
    places.sites.set(test, (runsSteps(test) ? undefined : callerOf('it')) ?? capture());
  };
  const follow = (suite: Mocha.Suite, outer: Location | undefined): void => {
    for (const event of HOOK_EVENTS) suite.on(event, onHook);
    const onSuite = (child: Mocha.Suite): void => {
      if (loading?.isFeature) return;
      const caller = callerOf('describe');
      // A member such as `describe.skip` is another function, so the call that was found may be an outer one.
      places.sites.set(child, caller && caller.line !== outer?.line ? caller : capture());
      follow(child, caller);
    };
    suite.on('test', onTest).on('suite', onSuite);
  };
  follow(root, undefined);
  return mode;
}

function capture(): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES;
  Error.captureStackTrace(site, capture);
  Error.stackTraceLimit = limit;
  return site;
}
