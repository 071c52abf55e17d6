import { shared } from '../../steps/shared';
import { locate, type Location, type Site } from '../../steps/site';
import { framesOf } from '../../steps/stack';
import { declaredTest } from '../mocha/runnable';

// Where each suite, test and hook was declared. Capturing that costs time, so it is done only when asked for.

type Declared = Mocha.Suite | Mocha.Test | Mocha.Hook;

const places = shared('places', () => ({
  sites: new WeakMap<object, Site>(),
  roots: new WeakSet<Mocha.Suite>(),
}));

/** Enough to get past Mocha's frames and ours, and past a helper or two of the user's. */
const FRAMES = 16;
const ADDITIONS = ['test', 'beforeAll', 'beforeEach', 'afterEach', 'afterAll'];

/** From now on, keeps the place of all that is declared under a root. */
export function recordPlaces(root: Mocha.Suite): void {
  if (places.roots.has(root)) return;
  places.roots.add(root);
  follow(root);
}

/** For what no code declares, such as a scenario. */
export function setPlace(declared: Declared, location: Location): void {
  places.sites.set(declared, location);
}

/** The line in its own file that declared something, or else the line in a helper that did. */
export function placeOf(declared: Declared): Location | undefined {
  const isTest = 'type' in declared && declared.type === 'test';
  const site = places.sites.get(isTest ? declaredTest(declared) : declared);
  return site && nearestIn(declared.file, site);
}

/** The nearest line of a file on a stack, or else the nearest of any of the user's. */
export function nearestIn(file: string | undefined, site: Site): Location | undefined {
  if ('file' in site) return site;
  const locations = framesOf(site).flatMap((frame) => locate({ stack: `\n${frame}` }) ?? []);
  return locations.find((location) => location.file === file) ?? locations[0];
}

function follow(suite: Mocha.Suite): void {
  for (const event of ADDITIONS) suite.on(event, capture);
  suite.on('suite', (child) => {
    capture(child);
    follow(child);
  });
}

function capture(declared: Declared): void {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES;
  Error.captureStackTrace(site, capture);
  Error.stackTraceLimit = limit;
  places.sites.set(declared, site);
}
