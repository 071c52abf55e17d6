// The trace of one context, with the actions of each step in a group.
import { AsyncLocalStorage } from 'node:async_hooks';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BrowserContext, Tracing } from 'playwright-core';
import steps from '../../steps';
import type { TraceMode } from './options';

interface OpenStep {
  step: steps.StepInfo;
  /** Those in which it has a group. */
  traces: Trace[];
}

/** The steps around the running code, from the outermost in. A context is made inside the first step that needs it. */
const openSteps = new AsyncLocalStorage<OpenStep[]>();

/** Runs a step as a group in each trace. */
export async function groupStep(
  step: steps.StepInfo,
  traces: Iterable<Trace | undefined>,
  run: () => Promise<unknown>,
): Promise<void> {
  const outer = openSteps.getStore() ?? [];
  // Each call of `playwright()` wraps the step.
  const known = outer.find((each) => each.step === step);
  const open = known ?? { step, traces: [] };
  for (const trace of traces) await trace?.beginGroup(open);
  if (known) return void (await run());
  try {
    await openSteps.run([...outer, open], run);
  } finally {
    for (const trace of open.traces) await trace.endGroup();
  }
}

export class Trace {
  /** Whether the context has been used since the trace was last saved. */
  private isUsed = true;
  private hasEnded = false;

  private constructor(
    private readonly tracing: Tracing,
    private readonly mode: TraceMode,
  ) {}

  /** Undefined if this attempt is to have none. */
  static async start({ tracing }: BrowserContext, mode: TraceMode | undefined): Promise<Trace | undefined> {
    if (!mode || (mode === 'retry' && steps.current.attempt === 1)) return undefined;
    await tracing.start({ screenshots: true, snapshots: true, sources: true, title: steps.current.title });
    const trace = new Trace(tracing, mode);
    for (const open of openSteps.getStore() ?? []) await trace.beginGroup(open);
    return trace;
  }

  noteUse(): void {
    this.isUsed = true;
  }

  async beginGroup({ step: { keyword, text, file, line }, traces }: OpenStep): Promise<void> {
    this.noteUse();
    traces.push(this);
    await this.tracing.group(`${keyword} ${text}`.trim(), file ? { location: { file, line } } : {});
  }

  /** A step that has timed out may end after its context. */
  async endGroup(): Promise<void> {
    if (!this.hasEnded) await this.tracing.groupEnd();
  }

  /** Attaches what has happened so far. In a plain suite, later tests go on with the same context. */
  async save(): Promise<void> {
    await this.attachChunk();
    this.isUsed = false;
    await this.tracing.startChunk();
  }

  async end(): Promise<void> {
    this.hasEnded = true;
    if (this.mode !== 'failure' && this.isUsed) await this.attachChunk();
    await this.tracing.stop();
  }

  private async attachChunk(): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'trace-'));
    try {
      const path = join(folder, 'trace.zip');
      await this.tracing.stopChunk({ path });
      steps.attach('trace', pathToFileURL(path), { keep: true, openWith: 'npx playwright-core show-trace' });
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}
