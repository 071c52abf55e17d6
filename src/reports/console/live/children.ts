// A child process that inherits the terminal prints past our streams, so the live lines make way for it.
import { beforeChildStarts } from '../../../run/child-starts';

export class Children {
  /** How many running children can print to the terminal. */
  printing = 0;
  readonly close: () => void;

  /** @param makeWay called just before such a child starts */
  constructor(makeWay: () => void) {
    this.close = beforeChildStarts((args, child) => {
      if (!args.some(inheritsOutput)) return;
      makeWay();
      if (!child) return;
      this.printing++;
      child.once('close', () => this.printing--);
    });
  }
}

function inheritsOutput(options: unknown): boolean {
  const { stdio } = Object(options) as { stdio?: unknown };
  if (!Array.isArray(stdio)) return stdio === 'inherit';
  return stdio.slice(1, 3).some((entry: unknown) => {
    const descriptor = (entry as { fd?: unknown } | null | undefined)?.fd ?? entry;
    return entry === 'inherit' || descriptor === 1 || descriptor === 2;
  });
}
