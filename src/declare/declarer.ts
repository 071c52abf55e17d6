import { codedError } from '../../steps/errors';
import { shared } from '../../steps/shared';
import { showSite, type Site } from '../../steps/site';
import { lineOf, type StepUse } from '../../steps/use';
import type { MochaModule } from '../mocha/host';
import { hookAdder, type AddHook } from '../mocha/light-hook';
import { markHook, markTest, suiteMark } from '../run/marks';
import { runDeclaredStep } from '../run/turn';

/** The interface that files are being loaded for. It is shared, since a file may import another installed copy. */
export const active = shared('interface', () => ({ declarer: undefined as Declarer | undefined }));

/** The active interface, for a function that adds to a suite. */
export function declarerFor(caller: string, site: Site): Declarer {
  const { declarer } = active;
  if (!declarer) {
    throw codedError(
      'NO_INTERFACE',
      `${caller}() at ${showSite(site)} was called without the fredastaire interface. ` +
        'Call it from a test file, and run: mocha --ui fredastaire',
    );
  }
  if (declarer.running) {
    throw codedError(
      'STEP_WHILE_RUNNING',
      `${caller}() at ${showSite(site)} was called while tests are running, so what it declares could never run. ` +
        'Move it into a describe. To run a step from a step, hook or test, use: await step(text, data)',
    );
  }
  return declarer;
}

/** Turns keywords into hooks and tests of the suite that is being declared. */
export class Declarer {
  suite: Mocha.Suite;
  running = false;
  /** The functions of the file that is loading. */
  context!: Mocha.MochaGlobals;
  private readonly addHook: AddHook;

  constructor(host: MochaModule, root: Mocha.Suite) {
    this.suite = root;
    this.addHook = hookAdder(host, runDeclaredStep);
  }

  declare(word: string, text: string, data: unknown, site: Site): void {
    const mark = suiteMark(this.suite);
    if (word === 'thus') mark.afterThus = true;
    else if (mark.afterThus && (word === 'given' || word === 'when')) {
      throw codedError(
        'STEP_AFTER_THUS',
        `${word}("${text}") at ${showSite(site)} follows a thus(), but would run before it: all set-up runs ` +
          "before a suite's tests. Put it and what follows in a nested describe.",
      );
    }
    const use: StepUse = { keyword: KEYWORDS[word]!, text, data, site, asserts: mark.afterThus };
    if (mark.afterThus) {
      markTest(this.context.it(lineOf(use), runDeclaredStep), { step: use });
      return;
    }
    mark.steps.push(use);
    if (this.suite.isPending()) return;
    markHook(this.addHook(this.suite, mark.isolatedIn ? 'beforeEach' : 'beforeAll', lineOf(use)), use);
  }

  /** A suite's callback that also makes it the current suite here: the BDD interface keeps its own private. */
  tracked<Fn>(fn: Fn, isolated = false): Fn {
    if (typeof fn !== 'function') return fn;
    const enter = (suite: Mocha.Suite): unknown => {
      const outer = this.suite;
      this.suite = suite;
      if (isolated) suiteMark(suite).isolatedIn ??= suite;
      try {
        return fn.call(suite);
      } finally {
        this.suite = outer;
      }
    };
    return function (this: Mocha.Suite) {
      return enter(this);
    } as Fn;
  }
}

const KEYWORDS: Record<string, string> = {
  given: 'Given ',
  when: 'When ',
  and: 'And ',
  but: 'But ',
  thus: 'Then ',
};
