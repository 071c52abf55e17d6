import type { StepContext } from '../../steps/types/definitions';
import type { Each, Property } from '../tables/types';
import type { CheckKeyword, Keyword } from './keywords';

/** A function with `.only` and `.skip`, as Mocha's own have. */
export type WithModifiers<Fn> = Fn & { only: Fn; skip: Fn };

declare global {
  /** Runs a step before the suite's tests, in order with its other `before` hooks. */
  const given: Keyword;
  /** As `given`, shown as "When". */
  const when: Keyword;
  /** As `given`, shown as "And". After a `thus`, it is a test like that one. */
  const and: Keyword;
  /** As `and`, shown as "But". */
  const but: Keyword;
  /** A test whose body is a step, titled `Then <text>`. It fails by throwing or by returning `false`. */
  const thus: CheckKeyword;

  namespace Mocha {
    // These merge with @types/mocha, and stand in for it where that is not installed.
    interface Suite {}
    interface Test {}

    interface SuiteFunction {
      /** A suite for each row. `<key>`, `<a.b>` and `<0>` in the title are filled from the row. */
      each: WithModifiers<Each<Suite>>;
      /** A suite whose steps run before each test, on a fresh world, with cleanup after each. */
      isolated: WithModifiers<(title: string, fn: (this: Suite) => void) => Suite>;
    }

    interface ExclusiveSuiteFunction {
      each: Each<Suite>;
    }
    interface PendingSuiteFunction {
      each: Each<Suite>;
    }
    interface ExclusiveTestFunction {
      each: Each<StepContext>;
    }
    interface PendingTestFunction {
      each: Each<StepContext>;
    }

    interface TestFunction {
      /** A test for each row. `<key>`, `<a.b>` and `<0>` in the title are filled from the row. */
      each: WithModifiers<Each<StepContext>>;
      /** A fast-check property. Each run has a fresh world and its own cleanup. */
      prop: WithModifiers<Property<Test>>;
      /** A known failure: it passes while `fn` fails, and fails once `fn` passes. */
      failing: WithModifiers<
        (title: string, fn: (this: Context, done: (error?: unknown) => void) => unknown) => Test
      >;
    }
  }
}
