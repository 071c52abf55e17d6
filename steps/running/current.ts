import { inspect } from 'node:util';
import { currentFrame, frameFor } from './context';
import type { RootFrame } from './frame';

/** `AbortSignal`, spelt so that it compiles with neither Node's types nor the DOM's. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Type } }
  ? Type
  : { aborted: boolean };

export interface Current {
  readonly title: string;
  /** Each with its `@`: those of the feature file, and those in the titles. */
  readonly tags: readonly string[];
  /** Undefined for the root suite, and for a script that was given as text. */
  readonly file: string | undefined;
  /** Counts from 1, and goes up with each retry. */
  readonly attempt: number;
  /** Aborts when the step, hook or test times out, or when the run is interrupted. */
  readonly signal: Signal;
}

function rootFor(key: keyof Current): RootFrame {
  return frameFor(`current.${key} was read`, 'Read it inside one.').root;
}

/**
 * What is running now. In a step of a plain suite that is the suite; in a test, a scenario or an each-hook, the test.
 *
 * @example
 * addSteps({ 'I fetch {word}': (url) => fetch(url, { signal: current.signal }) });
 */
export const current: Current = Object.freeze({
  get title() {
    return rootFor('title').subject().title;
  },
  get tags() {
    return [...rootFor('tags').subject().tags];
  },
  get file() {
    return rootFor('file').subject().file;
  },
  get attempt() {
    return rootFor('attempt').subject().attempt;
  },
  get signal() {
    return rootFor('signal').signal;
  },
  __proto__: { [inspect.custom]: () => currentFrame()?.root.subject() ?? '[current]' },
});
