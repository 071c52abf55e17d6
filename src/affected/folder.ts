// A watch leaves a briefing in a folder of its own before a run, and the run leaves its trace there.
import { join } from 'node:path';
import { fs } from '../../steps/platform';
import { readVariable, WATCH_VARIABLE } from '../settings/variables';
import type { Briefing, Trace } from './types';

interface Contents {
  briefing: Briefing;
  /** Null after a run whose trace cannot be used, and that makes the earlier ones useless too. */
  trace: Trace | null;
}

export class WatchFolder {
  constructor(readonly path: string) {}

  /** That of the watch which has started this run, if one has. */
  static ofRun(): WatchFolder | undefined {
    const path = readVariable(WATCH_VARIABLE);
    return path ? new WatchFolder(path) : undefined;
  }

  read<Name extends keyof Contents>(name: Name): Contents[Name] | undefined {
    try {
      return JSON.parse(fs.readFileSync(join(this.path, name), 'utf8')) as Contents[Name];
    } catch {
      return undefined;
    }
  }

  /** Undefined removes it. */
  write<Name extends keyof Contents>(name: Name, value: Contents[Name] | undefined): void {
    if (value === undefined) fs.rmSync(join(this.path, name), { force: true });
    else fs.writeFileSync(join(this.path, name), JSON.stringify(value));
  }
}
