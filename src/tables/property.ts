import { show } from '../../steps/show';
import type { Site } from '../../steps/site';
import { settings } from '../settings/settings';
import { loadFastCheck } from './fast-check';
import { runProperty, type Property } from './run-property';
import { checkKeys, refuser, type Refuse } from './table';
import type { PropertyOptions } from './types';

/** `it.prop`: checks its arguments while files load, and declares the test. */
export function declareProperty(
  declare: (title: string, fn: () => unknown) => Mocha.Test,
  site: Site,
  [title, arbitraries, fn, options = {}]: unknown[],
): Mocha.Test {
  const refuse: Refuse = refuser('it.prop', site);
  const fc = loadFastCheck(site);
  const isArbitrary = (value: unknown): boolean => 'generate' in Object(value) && 'shrink' in Object(value);
  if (!Array.isArray(arbitraries) || arbitraries.length === 0 || !arbitraries.every(isArbitrary)) {
    refuse(`it takes an array of arbitraries, such as [fc.integer()], but got ${show(arbitraries)}`);
  }
  if (typeof fn !== 'function') refuse(`it needs a function, but got ${show(fn)}`);
  checkKeys(options, ['runs', 'seed'], 'the options', refuse);
  const defaults = fc.readConfigureGlobal();
  const { runs = defaults.numRuns ?? 100, seed = defaults.seed } = options as PropertyOptions;
  if (!Number.isInteger(runs) || runs < 1) refuse(`runs must be a whole number from 1, but is ${show(runs)}`);
  if (seed !== undefined && !Number.isInteger(seed)) {
    refuse(`seed must be a whole number, but is ${show(seed)}`);
  }

  const property = {
    fc,
    arbitraries: arbitraries as unknown[],
    fn,
    runs,
    seed: settings().seed?.value ?? seed ?? randomSeed(),
  } as Property;
  return declare(title as string, function (this: Mocha.Context) {
    return runProperty(this, property);
  });
}

/** A retry keeps the seed, since with a new one a property that is false could pass. */
function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 31);
}
