import type { Untyped } from '../../steps/types/declared';
import type { StepContext } from '../../steps/types/definitions';

/** An array row is spread into the function; any other row is its one argument. */
export interface Each<This> {
  <Row extends readonly unknown[] | []>(
    rows: Iterable<Row>,
  ): (title: string, fn: (this: This, ...row: Row) => unknown) => void;
  <Row>(rows: Iterable<Row>): (title: string, fn: (this: This, row: Row) => unknown) => void;
}

/** The part of a fast-check arbitrary that tells its type. */
interface ArbitraryOf<T> {
  generate(...args: never[]): { readonly value: T };
}

export interface PropertyOptions {
  /** Default: 100. */
  runs?: number;
  /** Default: a random one. The setting `seed` (`FREDASTAIRE_SEED`) overrides it. */
  seed?: number;
}

export type Property<Test> = <Values extends [unknown, ...unknown[]]>(
  title: string,
  arbitraries: readonly [...{ [At in keyof Values]: ArbitraryOf<Values[At]> }],
  fn: (this: StepContext, ...values: NoInfer<Values>) => unknown,
  options?: PropertyOptions,
) => Test;

export type AnyFunction = (...args: Untyped[]) => unknown;

/** It fails by throwing, or by any falsy result but `undefined`. */
export type Check<Fn extends AnyFunction> = (
  this: StepContext,
  result: Awaited<ReturnType<Fn>>,
  ...args: Parameters<Fn>
) => unknown;

export interface Case<Fn extends AnyFunction> {
  args: Readonly<Parameters<Fn>>;
  /** Compared by deep strict equality. */
  returns?: Awaited<ReturnType<Fn>>;
  check?: Check<Fn>;
  /** A class, a `RegExp` for the message, an object of properties, or a check of the error. */
  throws?:
    | ((error: Untyped) => unknown)
    | (abstract new (...args: never[]) => unknown)
    | RegExp
    | Error
    | Record<string, unknown>;
  /** The title. Default: the call and its result. */
  name?: string;
  before?: (this: StepContext) => unknown;
  only?: boolean;
  skip?: boolean;
}

export interface CasesOptions<Fn extends AnyFunction> {
  /** A check for every row that does not throw. */
  theorem?: Check<Fn>;
}

/** `Buffer`, spelt so that it compiles without Node's types. */
type Bytes = typeof globalThis extends { Buffer: { isBuffer(value: unknown): value is infer Type } }
  ? Type
  : Uint8Array;

export interface Fixture {
  /** Absolute. */
  readonly path: string;
  /** Without a byte-order mark, decoded from UTF-8 or UTF-16, with line endings as they are. */
  readonly text: string;
  readonly bytes: Bytes;
}

export type FixtureRow<Role extends string> = { name: string } & Record<Role, Fixture>;
