import { codedError } from '../../../steps/errors';
import type { StepFunction } from '../../../steps/registry/store';
import { show } from '../../../steps/show';
import { showSite, type Site } from '../../../steps/site';
import type { Code } from '../support';
import type { IDefineTestCaseHookOptions } from './types';

type Options = IDefineTestCaseHookOptions;

/** Reads `(fn)` or `(options, fn)`, with which the arguments of each step and hook end. */
export function readCode(
  caller: string,
  site: Site,
  first: unknown,
  second: unknown,
): { code: Code; options: Options } {
  const [given, fn] = typeof first === 'function' ? [{}, first] : [first, second];
  if (typeof given !== 'object' || given === null) {
    refuse(caller, site, `takes a function, or options and a function, but got ${show(given)}`);
  }
  if (typeof fn !== 'function') refuse(caller, site, `needs a function, but got ${show(fn)}`);
  const options = given as Options;
  const timeout = options.timeout ?? undefined;
  if (timeout !== undefined && typeof timeout !== 'number') {
    refuse(caller, site, `needs a number of milliseconds for timeout, but got ${show(timeout)}`);
  }
  return { code: { fn: fn as StepFunction, site, timeout, wrapperOptions: options.wrapperOptions }, options };
}

export function refuse(caller: string, site: Site, problem: string): never {
  throw codedError('INVALID_DEFINITION', `${caller}() at ${showSite(site)} ${problem}.`, TypeError);
}
