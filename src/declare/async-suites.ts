// Mocha does not wait for the function of a `describe`. What that declares after an `await` lands in the root suite,
// or is lost, and so is its error.
import { createStorage, isBrowser, NativePromise, types } from '../../steps/platform';
import { settledWithin } from '../../steps/running/waiting';
import { isThenable } from '../../steps/running/within';
import { show } from '../../steps/show';
import { captureUserSite } from '../../steps/site';
import type { Mistake } from '../../steps/mistakes';
import { reportMistake } from '../../steps/warnings';
import { checkHasTest, expectEnd } from './suite-mistakes';

const DECLARATIONS = ['suite', 'test', 'beforeAll', 'beforeEach', 'afterEach', 'afterAll'];
const FIX = 'Await in a step or hook, or at the top of the file.';
/** In milliseconds: how long a run waits to see whether such a function declares more. */
const LONGEST_WAIT = 2000;

/** Calls the functions of one root's suites, and follows those that return a promise. */
export class AsyncSuites {
  /** For the code of an async function, what to call if it declares something. It slows every `await` while it is on. */
  private readonly storage = createStorage<() => void>();
  private readonly waiting = new Set<Promise<unknown>>();

  constructor(private readonly root: Mocha.Suite) {}

  call(fn: (this: Mocha.Suite) => unknown, suite: Mocha.Suite): unknown {
    // A browser cannot follow code through an `await`, and a compiled async function looks like any other.
    if (types.isAsyncFunction(fn) && !isBrowser) return this.callAsync(fn, suite);
    const result = fn.call(suite);
    if (isThenable(result)) this.refuseWaiting(result, suite);
    else checkHasTest(suite);
    return result;
  }

  /** Call it when the files have loaded. */
  async settle(): Promise<void> {
    if (this.waiting.size > 0) await settledWithin(NativePromise.all(this.waiting), LONGEST_WAIT);
  }

  private callAsync(fn: (this: Mocha.Suite) => unknown, suite: Mocha.Suite): unknown {
    const mistake = mistakesOf(suite);
    let isLate = false;
    const declared = (): void => {
      isLate = true;
      reportMistake(mistake(`declares something after an await, which is then not in that suite. ${FIX}`));
    };
    const result = this.storage.run(declared, (self) => fn.call(self), suite);
    const ended = expectEnd(this.root, mistake(`is still waiting, and Mocha does not wait for it. ${FIX}`));
    const settled = NativePromise.resolve(result)
      .then(
        () => isLate || checkHasTest(suite),
        (error) => reportMistake(mistake(failedWith(error))),
      )
      .finally(() => {
        ended();
        this.waiting.delete(settled);
        if (this.waiting.size === 0) this.stopListening();
      });
    if (this.waiting.size === 0) for (const event of DECLARATIONS) this.root.on(event, this.onDeclaration);
    this.waiting.add(settled);
    return result;
  }

  private readonly onDeclaration = (): void => this.storage.getStore()?.();

  private stopListening(): void {
    for (const event of DECLARATIONS) this.root.off(event, this.onDeclaration);
    this.storage.disable();
  }

  /** For a function that cannot be followed. It is sound only if its promise has been fulfilled already. */
  private refuseWaiting(result: PromiseLike<unknown>, suite: Mocha.Suite): void {
    const mistake = mistakesOf(suite);
    const waits = mistake(`waits, so what it declares after that is not in that suite. ${FIX}`);
    // Of two promises that have both settled, the first wins.
    void NativePromise.race([result, NativePromise.resolve(waits)]).then(
      (winner) => (winner === waits ? reportMistake(waits) : checkHasTest(suite)),
      (error) => reportMistake(mistake(failedWith(error))),
    );
  }
}

function mistakesOf({ title }: Mocha.Suite): (problem: string) => Mistake {
  const site = captureUserSite();
  return (problem) => ({
    kind: 'ASYNC_DESCRIBE',
    site,
    message: `The function of the suite "${title}" ${problem}`,
  });
}

function failedWith(error: unknown): string {
  return `failed with ${show(error, 500)}, so the rest of it was never declared. Fix that error.`;
}
