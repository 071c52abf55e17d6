// Tests may write source files, and a watch that restarted for each would never let a run finish. Nothing tells who
// wrote a file, so a file is taken for the tests' own once it has changed during several runs in a row.
import { dirname } from 'node:path';
import type { Change } from './changes';

/** What to do about a file that changed during a run. */
export type Response = 'restart' | 'run again afterwards' | 'name it';

/** How many runs in a row one file may restart. */
const RESTARTS = 2;

export class OwnWrites {
  /** For each file, how many runs it has changed during, since a run last finished without that. */
  private readonly streaks = new Map<string, number>();
  /** The keys of `streaks` that the current run has been counted for. */
  private readonly counted = new Set<string>();
  /** The files that appeared during the current run, and that no run would load. */
  private readonly created = new Set<string>();

  /** @param hasLastFinished whether the run before this one got to its end */
  beginRun(hasLastFinished: boolean): void {
    for (const key of hasLastFinished ? this.streaks.keys() : []) {
      if (!this.counted.has(key)) this.streaks.delete(key);
    }
    this.counted.clear();
    this.created.clear();
  }

  /** @param isInput whether a run would load or read a new file of this name without being asked to by another file */
  respondTo({ name, kind }: Change, isInput: () => boolean): Response {
    if (kind === 'created' && !isInput()) this.created.add(name);
    if (this.created.has(name)) return 'name it';
    // Files that come and go may have another name in each run.
    const key = kind === 'edited' ? name : `${dirname(name)}/`;
    const streak = (this.streaks.get(key) ?? 0) + (this.counted.has(key) ? 0 : 1);
    this.streaks.set(key, streak);
    this.counted.add(key);
    if (streak <= RESTARTS) return 'restart';
    // The writer may be a person who saves often, so one more run tests their last edit.
    return streak === RESTARTS + 1 ? 'run again afterwards' : 'name it';
  }
}
