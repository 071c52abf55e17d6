import { captureSite, locateAsLoaded, type Site } from '../../steps/site';
import { markTest } from '../run/marks';
import { declareEach } from '../tables/each';
import { declareProperty } from '../tables/property';
import type { WithModifiers } from './globals';
import { chain } from './keywords';
import { builderFor, type SuiteBuilder } from './suite-builder';
import { expectEnd } from './suite-mistakes';

type Declare<Made> = (title: string, fn?: () => unknown) => Made;

/** Adds the keywords, and our members of `describe` and `it`, to the BDD functions that Mocha has just set. */
export function installFunctions(builder: SuiteBuilder, context: Mocha.MochaGlobals): void {
  const plain = context.describe as unknown as WithModifiers<Declare<Mocha.Suite>>;
  const suites = (isolated: boolean): WithModifiers<Declare<Mocha.Suite>> =>
    withModifiers(plain, (declare) => (title, fn) => declare(title, builder.tracked(fn, isolated)));
  const describe = suites(false);

  addEach('describe.each', describe);
  Object.assign(describe, {
    isolated: guarded('describe.isolated', suites(true), (declare, _, title: string, fn?: () => void) =>
      declare(title, fn),
    ),
  });
  addMembersOfIt(context);
  Object.assign(context, chain, {
    describe,
    context: describe,
    xdescribe: describe.skip,
    xcontext: describe.skip,
  });
  builder.context = context;
}

export function addMembersOfIt(context: Mocha.MochaGlobals): void {
  const it = context.it as WithModifiers<Declare<Mocha.Test>>;
  addEach('it.each', it);
  Object.assign(it, {
    failing: guarded('it.failing', it, (declare, _, title: string, fn?: () => void) =>
      markTest(declare(title, fn), { failing: true }),
    ),
    prop: guarded('it.prop', it, (declare, site, ...args: unknown[]) => declareProperty(declare, site, args)),
  });
}

/** `it.each.only` and `it.only.each` are the same: people come with either habit. */
function addEach(name: string, base: WithModifiers<Declare<unknown>>): void {
  const each = guarded(name, base, (declare, site, ...args: unknown[]) => {
    const declareRows = declareEach(declare, name, site, args);
    const called = expectSecondCall(builderFor(name, site), name, site);
    return (...rest: Parameters<typeof declareRows>): void => {
      called();
      declareRows(...rest);
    };
  });
  Object.assign(base, { each });
  Object.assign(base.only, { each: each.only });
  Object.assign(base.skip, { each: each.skip });
}

function expectSecondCall({ root, suite, file }: SuiteBuilder, name: string, site: Site): () => void {
  // A helper may export `describe.each(browsers)` for some specs, and be imported by others too.
  const isOfHelper = suite === root && file !== undefined && !isSameFile(locateAsLoaded(site)?.file, file);
  const message = `${name}(rows) lacks its second call, so it declares nothing. Write ${name}(rows)(title, fn).`;
  return isOfHelper ? () => {} : expectEnd(root, { kind: 'INCOMPLETE_EACH', site, message });
}

/** By its name alone, since one of the two paths may go through a link. */
function isSameFile(a: string | undefined, b: string): boolean {
  const nameOf = (path = ''): string => path.replace(/.*[\\/]/, '');
  return nameOf(a) === nameOf(b);
}

function withModifiers<From, To extends object>(
  base: WithModifiers<From>,
  make: (declare: From) => To,
): WithModifiers<To> {
  return Object.assign(make(base), { only: make(base.only), skip: make(base.skip) });
}

/** A function of ours on top of Mocha's, which knows its call site and refuses to declare what could never run. */
function guarded<From, Args extends unknown[], Made>(
  name: string,
  base: WithModifiers<From>,
  body: (declare: From, site: Site, ...args: Args) => Made,
): WithModifiers<(...args: Args) => Made> {
  return withModifiers(base, (declare) => {
    const call = (...args: Args): Made => {
      const site = captureSite(call);
      builderFor(name, site);
      return body(declare, site, ...args);
    };
    return call;
  });
}
