import type { Untyped, World } from './declared';
import type { Captures } from './pattern';

declare global {
  // Merges with @types/mocha, and stands in for it where that is not installed.
  namespace Mocha {
    interface Context {}
  }
}

/** A step's `this`: Mocha's context, which is also the world. */
export type StepContext = Mocha.Context & World;

export type Done = (error?: unknown, result?: unknown) => void;

export type Matcher = RegExp | ((text: string) => readonly unknown[] | undefined | null | false);

/** A definition whose captures the compiler cannot know. */
export type LooseDefinition = (this: StepContext, ...args: Untyped[]) => unknown;

/** The definition of a name: its captures come first, then its data, then `done`. */
export type StepDefinition<Name> = string extends Name
  ? LooseDefinition
  : (this: StepContext, ...args: [...Captures<Name>, data: Untyped, done: Done]) => unknown;

export type Definitions<T> = { [Name in keyof T]: StepDefinition<Name> };

export interface StepOptions {
  /** A tag expression, such as `'@api and not @slow'`. The steps exist only where it holds, and win there. */
  tags?: string | undefined;
  /** Says that the steps are meant to replace those of another file, so that there is no warning. */
  replace?: boolean | undefined;
}
