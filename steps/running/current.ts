import { inspect } from '../platform';
import type { Untyped } from '../types/declared';
import { currentFrame, frameFor } from './context';
import type { Frame } from './frame';
import { projectOf } from './project';
import { signalOf } from './try-signal';
import { workerNumber } from './worker-number';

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
  /** Aborts when the step, hook or test times out, the run is interrupted, or `eventually` cuts a try short. */
  readonly signal: Signal;
  /** The milliseconds until the step, hook or test times out. It is `Infinity` with no timeout. */
  readonly timeLeft: number;
  /** The number of this worker, from 0. It is 0 in a run without workers, and can be read at any time. */
  readonly worker: number;
  /** The name of the project. Undefined in a run without projects. */
  readonly project: string | undefined;
  /** The project's `parameters`, laid over the setting `worldParameters`. */
  readonly parameters: Readonly<Record<string, Untyped>>;
}

function reader(key: keyof Current): Frame {
  return frameFor(`current.${key} was read`, 'Read it inside one.');
}

function projectReader(key: keyof Current): Frame {
  const advice =
    'All projects declare the same tests, so read it inside one. To leave a test out of a project, give that project tags.';
  return frameFor(`current.${key} was read`, advice);
}

/**
 * What is running now. In a step of a plain suite that is the suite; in a test, a scenario or an each-hook, the test.
 *
 * @example
 * addSteps({ 'I fetch {word}': (url) => fetch(url, { signal: current.signal }) });
 */
export const current: Current = Object.freeze({
  get title() {
    return reader('title').root.subject().title;
  },
  get tags() {
    return [...reader('tags').root.subject().tags];
  },
  get file() {
    return reader('file').root.subject().file;
  },
  get attempt() {
    return reader('attempt').root.subject().attempt;
  },
  get signal() {
    return signalOf(reader('signal'));
  },
  get timeLeft() {
    return reader('timeLeft').root.timeLeft();
  },
  get worker() {
    return workerNumber() ?? 0;
  },
  get project() {
    return projectOf(projectReader('project').scope).name;
  },
  get parameters() {
    return projectOf(projectReader('parameters').scope).parameters;
  },
  __proto__: {
    [inspect.custom]: () => {
      const { title, tags, file, attempt } = currentFrame()?.root.subject() ?? {};
      return currentFrame() ? { title, tags, file, attempt } : '[current]';
    },
  },
});
