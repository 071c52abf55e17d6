import { codedError } from '../../steps/errors';
import { isBrowser } from '../../steps/platform';
import { shared } from '../../steps/shared';
import { showSite, type Site } from '../../steps/site';
import { lineOf, type StepUse } from '../../steps/use';
import type { MochaModule } from '../mocha/host';
import { hookAdder, type AddHook } from '../mocha/light-hook';
import { withSteps } from '../run/call';
import { markHook, markTest, suiteMark } from '../run/marks';
import { AsyncSuites } from './async-suites';

/** The interface that files are being loaded for. A file may import another installed copy, which reads it by this key. */
export const active = shared('interface', () => ({ declarer: undefined as SuiteBuilder | undefined }));

/** The active interface, for a function that adds to a suite. */
export function builderFor(caller: string, site: Site): SuiteBuilder {
  const builder = active.declarer;
  if (!builder) {
    throw codedError(
      'NO_INTERFACE',
      `${caller}() at ${showSite(site)} was called without the fredastaire interface. ` +
        (isBrowser
          ? "Call mocha.setup('fredastaire') before the test files load."
          : 'Call it from a test file, and run: mocha --ui fredastaire'),
    );
  }
  if (builder.running) {
    throw codedError(
      'STEP_WHILE_RUNNING',
      `${caller}() at ${showSite(site)} was called while tests are running, so what it declares could never run. ` +
        'Move it into a describe. To run a step from a step, hook or test, use: await step(text, data)',
    );
  }
  return builder;
}

/** Turns keywords into hooks and tests of the suite that is being declared. */
export class SuiteBuilder {
  suite: Mocha.Suite;
  running = false;
  /** The functions of the file that is loading. */
  context!: Mocha.MochaGlobals;
  /** The spec that is loading. A page has none. */
  file: string | undefined = undefined;
  readonly asyncSuites: AsyncSuites;
  private readonly addHook: AddHook;

  constructor(
    host: MochaModule,
    readonly root: Mocha.Suite,
  ) {
    this.asyncSuites = new AsyncSuites(root);
    this.suite = root;
    this.addHook = hookAdder(host);
  }

  declare(word: Word, text: string, data: unknown, site: Site): void {
    const mark = suiteMark(this.suite);
    if (word === 'thus') mark.afterThus = true;
    else if (mark.afterThus && (word === 'given' || word === 'when')) {
      throw codedError(
        'STEP_AFTER_THUS',
        `${word}("${text}") at ${showSite(site)} follows a thus(), but would run before it: all setup runs ` +
          "before a suite's tests. Put it and what follows in a nested describe.",
      );
    }
    const use: StepUse = { keyword: KEYWORDS[word], text, data, site, asserts: mark.afterThus };
    if (mark.afterThus) {
      markTest(
        withSteps((fn) => this.context.it(lineOf(use), fn)),
        { step: use },
      );
      return;
    }
    mark.steps.push(use);
    if (this.suite.isPending()) return;
    const kind = mark.isolatedIn ? 'beforeEach' : 'beforeAll';
    markHook(
      withSteps((fn) => this.addHook(this.suite, kind, lineOf(use), fn)),
      { use },
    );
  }

  /** A suite's callback that also makes it the current suite here: the BDD interface keeps its own private. */
  tracked<Fn>(fn: Fn, isolated = false): Fn {
    if (typeof fn !== 'function') return fn;
    const enter = (suite: Mocha.Suite): unknown => {
      const outer = this.suite;
      this.suite = suite;
      if (isolated) suiteMark(suite).isolatedIn ??= suite;
      try {
        return this.asyncSuites.call(fn as () => unknown, suite);
      } finally {
        this.suite = outer;
      }
    };
    return function (this: Mocha.Suite) {
      return enter(this);
    } as Fn;
  }
}

type Word = keyof typeof KEYWORDS;

const KEYWORDS = {
  given: 'Given ',
  when: 'When ',
  and: 'And ',
  but: 'But ',
  thus: 'Then ',
};
