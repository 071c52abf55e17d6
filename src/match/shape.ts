import { codedError } from '../../steps/errors';

/**
 * What a value should look like. Any value is a shape; the members of this union only let the compiler type
 * the parameter of a function written inside one.
 */
export type Shape =
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a function may ask for any parameter type
  | ((value: any) => unknown)
  | readonly Shape[]
  | { readonly [key: string]: Shape }
  | NonNullable<unknown>
  | null
  | undefined;

export type CombinatorKind =
  | 'absent'
  | 'allOf'
  | 'anyOf'
  | 'arrayOf'
  | 'explain'
  | 'implies'
  | 'including'
  | 'not'
  | 'optional'
  | 'same';

// A registered symbol, so that shapes from another installed copy of the package are understood.
const BRAND = Symbol.for('fredastaire.shape');

/** What `optional(…)` and its kin return. `text` is the label of `same` or the message of `explain`. */
export class Combinator {
  constructor(
    readonly kind: CombinatorKind,
    readonly shapes: readonly Shape[],
    readonly text = '',
  ) {
    Object.freeze(Object.defineProperty(this, BRAND, { value: true }));
  }
}

export function isCombinator(value: unknown): value is Combinator {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, BRAND);
}

/** A mistake in the shape itself. It is never a mismatch, which `not` would turn into a pass. */
export function invalidShape(message: string): Error {
  return codedError('INVALID_SHAPE', message, TypeError);
}
