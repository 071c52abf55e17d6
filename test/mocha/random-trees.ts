// Random spec files that use nothing but Mocha's BDD interface, each with the options to run it with.
// They keep away from what docs/green-run.md says we do differently on purpose: nothing throws or calls `done` after
// it has ended, no rejection is left unhandled, no test is declared late, and nothing exits or sends a signal.
import fc from 'fast-check';
import { mochaMajor } from '../support/project';

export interface Tree {
  spec: string;
  /** As `new Mocha()` takes them. */
  options: Record<string, string | number | boolean>;
}

/**
 * `act(name, style, ...outcomes)` makes the function of a test or hook. Its nth call has the nth outcome, or else the last.
 * No result depends on the clock: only a function that never ends has a short timeout.
 */
export const ACT = `
  const STYLES = {
    sync: (begin) => function () { begin(this)(); },
    promise: (begin) => function () {
      const end = begin(this);
      return new Promise((resolve, reject) => setImmediate(() => end(resolve, reject)));
    },
    done: (begin) => function (done) {
      const end = begin(this);
      setImmediate(() => end(done, done));
    },
  };
  module.exports = (name, style, ...outcomes) => {
    let calls = 0;
    return STYLES[style]((context) => {
      const { currentTest, test } = context, retry = (currentTest ?? test).currentRetry();
      let outcome = outcomes[Math.min(calls++, outcomes.length - 1)];
      // Under BDD, a retry that skips hides the failure before it. Here the failure stands, on purpose.
      if (retry > 0 && outcome.startsWith('skip')) outcome = 'pass';
      const error = new Error(name + ' in call ' + calls);
      note('call', name, outcome, test.title, currentTest?.title, currentTest?.state, retry);
      context.timeout(outcome === 'hang' ? 1 : 600000);
      if (outcome === 'throw') throw error;
      if (outcome === 'skip') context.skip();
      return (pass, fail) => {
        if (outcome === 'hang') return;
        note('return', name);
        if (outcome === 'pass') pass?.();
        if (outcome === 'reject') fail(error);
        if (outcome === 'uncaught') throw error;
        if (outcome === 'skip later') {
          if (style === 'done') context.skip();
          try { context.skip(); } catch (signal) { fail(signal); }
        }
      };
    });
  };`;

const HOOKS = ['before', 'beforeEach', 'afterEach', 'after'];

export function drawTree(seed: number, at: number): Tree {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: seed * 1_000_003 + at, numRuns: 2000 });
  const below = (limit: number) => numbers.pop()! % limit;
  const oneIn = (count: number) => below(count) === 0;
  const pick = <T>(list: T[]) => list[below(list.length)];
  const times = (count: number, make: () => string[]) => Array.from({ length: count }, make);

  const rarity = pick([3, 6, 12, 40]);
  const hasOnly = oneIn(6);
  let names = 0;

  function act(name: string, kind: string) {
    const style = pick(['sync', 'promise', 'done']);
    const waits = style !== 'sync';
    const failures = ['throw', ...(waits ? ['reject', 'uncaught', 'hang'] : [])];
    const skips = ['skip', ...(waits ? ['skip later'] : [])];
    const outcomes = Array.from({ length: 1 + below(3) }, () =>
      oneIn(kind === 'it' ? Math.ceil(rarity / 2) : rarity * 2) ? pick(oneIn(3) ? skips : failures) : 'pass',
    );
    return `act(${[name, style, ...outcomes].map((each) => `'${each}'`).join(', ')})`;
  }

  const mark = () => (oneIn(10) ? '.skip' : hasOnly && oneIn(5) ? '.only' : '');
  const title = (letter: string) => `${letter}${++names}${oneIn(3) ? ' red' : ''}`;

  function hook() {
    const [kind, name] = [pick(HOOKS), `h${++names}`];
    return [`${kind}(${oneIn(2) ? `'${name}', ` : ''}${act(name, kind)});`];
  }

  function test() {
    const name = title('t');
    if (oneIn(15)) return [`it('${name}');`];
    const marked = mark();
    return [
      `it${marked}('${name}', ${act(name, 'it')})${!marked && oneIn(8) ? `.retries(${below(3)})` : ''};`,
    ];
  }

  function suite(depth: number) {
    const head = `describe${mark()}('${title('s')}', function () {`;
    const retries = oneIn(6) ? [`this.retries(${below(3)});`] : [];
    return [head, ...[...retries, ...body(depth)].map((line) => `  ${line}`), '});'];
  }

  function body(depth: number): string[] {
    const parts = [
      ...times(below(5), hook),
      ...times(below(depth === 0 ? 2 : 4), test),
      ...times(depth === 0 ? 1 + below(3) : depth < 3 ? below(4 - depth) : 0, () => suite(depth + 1)),
    ];
    return times(parts.length, () => parts.splice(below(parts.length), 1)[0]).flat();
  }

  const options = {
    ...(oneIn(5) && { bail: true }),
    ...(oneIn(4) && { retries: 1 + below(2) }),
    ...(oneIn(5) && { grep: 'red', ...(oneIn(3) && { invert: true }) }),
    ...(oneIn(6) && { forbidPending: true }),
    // Mocha 10 does not have it. It is drawn all the same, so that a seed gives the same trees on every Mocha.
    ...(oneIn(4) && mochaMajor > 10 && { failHookAffectedTests: true }),
  };
  return { options, spec: ["const act = require('./act');", ...body(0)].join('\n') };
}
