import { join } from 'node:path';
import type { Questions } from '../inspect/editing/types';
import { PackageProcess, ProcessEnded, type LoadOptions } from './package-process';
import { readFailure, type LoadFailure } from './load-failure';

interface Load {
  child: PackageProcess;
  /** The texts of open files that the child has been given. */
  sent: Map<string, string>;
  files: Set<string>;
}

export interface Surroundings {
  options: LoadOptions;
  /** By file. */
  openTexts(): Map<string, string>;
  /** Called when a load has ended, well or not. */
  onLoad(): void;
}

/** One package of the workspace. It answers from the last load that worked, also while the next is under way. */
export class Project {
  /** Why the latest load failed, if it did. */
  failure: LoadFailure | undefined;
  /** The language of a feature that names none. */
  language: string | undefined;
  private good: Load | undefined;
  private latest: PackageProcess | undefined;
  private loading: Promise<void> = Promise.resolve();
  private readonly children = new Set<PackageProcess>();

  constructor(
    readonly folder: string,
    private readonly surroundings: Surroundings,
  ) {
    this.reload();
  }

  get hasSteps(): boolean {
    return this.good !== undefined;
  }

  hasLoaded(file: string): boolean {
    return this.good?.files.has(file) ?? false;
  }

  /** @param cause the file that has changed */
  reload(cause = join(this.folder, 'package.json')): void {
    if (this.latest !== this.good?.child) void this.latest?.stop();
    const child = new PackageProcess(this.folder, this.surroundings.options);
    this.latest = child;
    this.children.add(child);
    void child.ended.then(() => this.children.delete(child));
    this.loading = this.load(child, cause);
  }

  private async load(child: PackageProcess, cause: string): Promise<void> {
    try {
      await child.loaded;
      const { files, language } = await child.ask('summary');
      if (this.latest !== child) return;
      void this.good?.child.stop();
      this.good = { child, sent: new Map(), files: new Set(files) };
      this.language = language;
      this.failure = undefined;
    } catch (error) {
      if (this.latest !== child) return;
      this.failure = readFailure((error as Error).message, this.folder, cause);
    }
    this.surroundings.onLoad();
  }

  /** Resolves when no load is under way. */
  async settled(): Promise<void> {
    for (let awaited; awaited !== this.loading;) await (awaited = this.loading);
  }

  /** Undefined if no load has worked. */
  async ask<Name extends keyof Questions>(
    name: Name,
    ...args: Parameters<Questions[Name]>
  ): Promise<ReturnType<Questions[Name]> | undefined> {
    if (!this.good) await this.settled();
    const load = this.good;
    if (!load) return undefined;
    try {
      const [answer] = await Promise.all([...this.sendTexts(load), load.child.ask(name, ...args)].reverse());
      return answer as ReturnType<Questions[Name]>;
    } catch (error) {
      if (!(error instanceof ProcessEnded)) throw error;
      if (this.good !== load) return undefined;
      // Loading it again at once would end in the same way, so that waits for the next save.
      this.good = undefined;
      this.failure = readFailure(error.message, this.folder, join(this.folder, 'package.json'));
      this.surroundings.onLoad();
      return undefined;
    }
  }

  private sendTexts(load: Load): Promise<unknown>[] {
    const { child, sent } = load;
    const open = (load.sent = this.surroundings.openTexts());
    const changed = [...new Set([...sent.keys(), ...open.keys()])].filter(
      (file) => sent.get(file) !== open.get(file),
    );
    return changed.map((file) => child.ask('setText', file, open.get(file) ?? null));
  }

  async stop(): Promise<void> {
    this.good = this.latest = undefined;
    await Promise.all([...this.children].map((child) => child.stop()));
  }
}
