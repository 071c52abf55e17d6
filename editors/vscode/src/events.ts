// What the reporter tells the extension. It appends each event to a file, as a line of JSON, since a run under the
// debugger has no pipe to the extension.

/** The variable that names the file. */
export const EVENTS_VARIABLE = 'FREDASTAIRE_EDITOR_EVENTS';

export interface Failure {
  /** The message and the places, as the console shows them. */
  stack: string;
  expected?: string;
  actual?: string;
}

export interface TestEvent {
  /** A `hookFailed` is of a hook or a setup step, and has the titles of its suite. */
  state: 'started' | 'passed' | 'failed' | 'skipped' | 'hookFailed';
  /** Under Mocha's --parallel, only the titles tell which test it is. */
  id?: string | undefined;
  file: string | undefined;
  titles: string[];
  duration?: number | undefined;
  failure?: Failure;
}
