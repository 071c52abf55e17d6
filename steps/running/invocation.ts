import type { StepFunction } from '../registry/store';

/** One call of a definition. It keeps what is needed to judge the result, and to explain a `false`. */
export class Invocation {
  /** The value that each key of `world` had when it was last read, here or in a step that this one called. */
  reads: Map<string, unknown> | undefined = undefined;
  /** Set while the last thing that it did with `world` was to assign this value. */
  lastWrite: { value: unknown } | undefined = undefined;

  /** @param args its captures, and then its data */
  constructor(
    readonly fn: StepFunction,
    readonly args: readonly unknown[],
    private readonly caller: Invocation | undefined,
  ) {}

  noteRead(key: string, value: unknown): void {
    this.lastWrite = undefined;
    this.reads ??= new Map();
    this.reads.set(key, value);
    this.caller?.noteRead(key, value);
  }
}
