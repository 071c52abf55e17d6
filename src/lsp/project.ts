import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import type { Questions, Summary } from '../inspect/editing/types';
import { isProjectFile } from '../declare/imports';
import { PackageProcess, ProcessEnded, type LoadOptions } from './package-process';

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
  /** Of the last load that worked. */
  summary: Summary | undefined;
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

  get isLoaded(): boolean {
    return this.good !== undefined;
  }

  get isCucumber(): boolean {
    return this.good?.child.isCucumber ?? false;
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
      const summary = await child.ask('summary');
      if (this.latest !== child) return;
      void this.good?.child.stop();
      this.good = { child, sent: new Map(), files: new Set(summary.files) };
      this.summary = summary;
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

/** Why a package does not load, and where that shows. */
export interface LoadFailure {
  file: string;
  /** Counted from 0. */
  line: number;
  message: string;
}

/** `path:12`, as in a stack, or `path(12,5)`, as from the TypeScript compiler. */
const PLACE =
  /(?:^|\(|\bat (?:async )?|: )((?:file:\/\/|[A-Z]:)?[^:()\n]+?\.[cm]?[jt]sx?)(?:\?[^:\n]*)?[:(](\d+)/gm;
const MOST_LINES = 12;

/**
 * Reads what Mocha, Node or a loader wrote before the process ended.
 *
 * @param suspect the file to blame where the text names none
 */
export function readFailure(written: string, folder: string, suspect: string): LoadFailure {
  const all = stripVTControlCharacters(written);
  // What comes before Mocha's own words is what the project printed while it loaded.
  const text = all.split(/Exception during run:|✖ ERROR:/).at(-1)!;
  const message = messageIn(text);
  for (const [, name = '', line] of text.matchAll(PLACE)) {
    const file = name.startsWith('file:') ? fileURLToPath(name) : resolve(folder, name.trim());
    if (isProjectFile(file) && existsSync(file)) return { file, line: Number(line) - 1, message };
  }
  // For a syntax error in an ES module, Mocha has the file and no line.
  return { file: /^\s*SyntaxError\[ @(.*) \]/.exec(text)?.[1] ?? suspect, line: 0, message };
}

/** Without the stack and the fields that follow it, and without Node's quotation of its own source. */
function messageIn(text: string): string {
  const [head = ''] = text.replace(/^node:internal.*\n.*\n *\^+\r?$/m, '').split(/^(?: +at |Node\.js v)/m);
  const lines = head.split(/\r?\n/).filter((line) => line.trim());
  return lines.slice(0, MOST_LINES).join('\n').trim();
}
