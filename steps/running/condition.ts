import type { StepFunction } from '../registry/store';

/** One call of a definition that fails by returning `false`. It keeps what that failure would show. */
export class Condition {
  /** The value that each key of `world` had when it was last read. */
  reads: Map<string, unknown> | undefined = undefined;

  /** @param args its captures, and then its data */
  constructor(
    readonly fn: StepFunction,
    readonly args: readonly unknown[],
  ) {}

  noteRead(key: string, value: unknown): void {
    this.reads ??= new Map();
    this.reads.set(key, value);
  }
}
