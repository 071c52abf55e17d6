// Keeps what a watch knows between its runs, and tells each run which tests it needs.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { showPath } from '../../../steps/site';
import { affectedBy, updated, type Edit } from '../../affected/choose';
import { WatchFolder } from '../../affected/folder';
import type { Briefing, Trace } from '../../affected/types';
import { isCode, textOf } from '../../declare/imports';
import { isFeatureFile } from '../../gherkin/file-names';
import { areInert } from '../../inspect/code/inert';
import { Loader } from '../../loading/loader';
import { splitLines } from '../../loading/specs';
import type { CommandOptions, MochaCommand } from '../../mocha/command-line';
import { independenceOf } from '../../plan/independence';
import { realPath } from '../../plan/paths';
import { readRerunList, rerunFile } from '../../plan/rerun-file';
import { withFiles } from '../../plan/rerun-list';
import { readSettings, settings } from '../../settings/settings';
import { rerunKeyOfTest } from '../rerun-keys';
import type { Change } from './changes';
import { say } from './say';

export class Narrowing {
  readonly folder = new WatchFolder(mkdtempSync(join(tmpdir(), 'fredastaire-')));
  private trace: Trace | undefined = undefined;
  /** By file, the first change since the trace was made. */
  private changes = new Map<string, Change>();
  /** Those that the current run has seen. They count again if it leaves no trace. */
  private taken = new Map<string, Change>();
  private isNarrowed = false;
  private readonly writtenData = new Set<string>();

  private constructor(
    private readonly mocha: MochaCommand,
    private readonly mochaArgs: string[],
  ) {}

  /** Undefined where every run must run everything. A shard or a line is chosen from all that has loaded. */
  static of(mocha: MochaCommand, options: CommandOptions, mochaArgs: string[]): Narrowing | undefined {
    const hasLines = options._.some((spec) => splitLines(String(spec))[1].length > 0);
    const isWhole = options.parallel || options.delay || options['dry-run'] || settings().shard || hasLines;
    return isWhole ? undefined : new Narrowing(mocha, mochaArgs);
  }

  note(change: Change): void {
    const file = realPath(change.name);
    const first = this.changes.get(file);
    // A temporary file.
    if (first?.kind === 'created' && change.kind === 'removed') this.changes.delete(file);
    else this.changes.set(file, first && change.kind !== 'removed' ? first : change);
  }

  /**
   * For a JSON or YAML file that has changed during a run. A person may have saved it, if the tests import it,
   * or if it is neither new nor has changed during an earlier run.
   */
  noteData(change: Change): void {
    const isImported = realPath(change.name) in (this.trace?.imports ?? {});
    if (isImported || (change.kind === 'edited' && !this.writtenData.has(change.name))) this.note(change);
    this.writtenData.add(change.name);
  }

  /** All that the tests import, as far as is known. */
  get imported(): string[] {
    return Object.keys(this.trace?.imports ?? {});
  }

  beginRun(mayNarrow: boolean): void {
    this.taken = new Map([...this.changes, ...this.taken]);
    const briefing = mayNarrow && this.trace ? this.briefingFor(this.trace) : undefined;
    this.changes = new Map();
    this.folder.write('briefing', briefing);
    this.folder.write('trace', undefined);
    this.isNarrowed = briefing !== undefined;
  }

  endRun(): void {
    const latest = this.folder.read('trace');
    if (latest === undefined) return;
    this.trace =
      latest && this.trace && this.isNarrowed ? updated(this.trace, latest) : (latest ?? undefined);
    this.taken = new Map();
  }

  close(): void {
    rmSync(this.folder.path, { recursive: true, force: true });
  }

  private briefingFor(trace: Trace): Briefing | undefined {
    const edits = [...this.taken, ...this.changes].map(([file, change]) => this.editOf(file, change, trace));
    const affected = affectedBy(edits, trace, (file) => {
      const text = textOf(file);
      const change = this.taken.get(file);
      return !isCode(file) || areInert(file, change ? (change.textBefore ?? '\0') : text, text);
    });
    const failing = readRerunList(rerunFile(rerunKeyOfTest(this.mocha, this.mochaArgs)));
    if ('reason' in affected) say(`All tests run, since ${showPath(affected.file)} ${affected.reason}.`);
    if ('reason' in affected || failing.everythingBut) return undefined;

    const { specs, sharedSteps } = trace;
    const listed = withFiles(failing, affected.specs, {});
    const steps = affected.stepFiles.length > 0 ? { ...affected, specs, sharedSteps } : undefined;
    const needed = [...new Set([...Object.keys(specs), ...affected.specs])].filter(
      (file) => steps !== undefined || file in listed.files || !specs[file]?.isIndependent,
    );
    const counts = Object.entries(specs).map(([file, { units }]): [string, number] => [
      file,
      units.reduce((sum, { ids }) => sum + ids.length, 0),
    ]);
    return needed.length > 0
      ? { specs: needed, listed, counts: Object.fromEntries(counts), steps }
      : undefined;
  }

  private editOf(file: string, { kind }: Change, trace: Trace): Edit {
    if (kind === 'removed' || !(isCode(file) || isFeatureFile(file))) return { file, kind: 'other' };
    if (kind === 'edited' || file in trace.specs) return { file, kind: 'edited' };
    return { file, kind: this.isIndependentSpec(file) ? 'new spec' : 'other' };
  }

  private isIndependentSpec(file: string): boolean {
    try {
      readSettings();
      const loader = new Loader(this.mocha, this.mochaArgs);
      const { named, configured } = loader.findSpecs();
      const specs = named.length > 0 ? named.map((each) => each.file) : configured.map(realPath);
      return specs.includes(file) && independenceOf(loader.options.file)(file);
    } catch {
      // The run will say what is wrong.
      return false;
    }
  }
}
