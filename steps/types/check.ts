// A check passes with `undefined`, since that is what an assertion returns. So no run can tell that `list.find(…)` has
// found nothing, and the compiler has to.

/** `undefined` beside `false` or `null` is no mistake, as in `if (isWrong) return false;`. */
type VerdictOn<Result> = unknown extends Result
  ? 'sound'
  : [Extract<Result, undefined>] extends [never]
    ? 'sound'
    : [Result] extends [void | false | null]
      ? 'sound'
      : 'unsound';

interface Demands {
  sound: unknown;
  /** No function and no text has this member, so the compiler's error shows the advice. */
  unsound: {
    error: 'This check may return undefined, which passes. Return a boolean, as list.some() does, or assert.';
  };
}

/**
 * Asks nothing more of a check, unless its result may be a value or `undefined`. It is a look-up, since the compiler
 * then judges a generic function by its constraint, where it would refuse it for a conditional type.
 */
export type SoundCheck<Fn> = Demands[Fn extends (...args: never) => infer Result
  ? VerdictOn<Awaited<Result>>
  : 'sound'];
