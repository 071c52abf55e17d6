import type { Rule } from '../rules/rule';
import { addTo, fingerprintAt, signatureOf } from './literals';

/** The shapes that have their literals at the same places, by fingerprint. */
interface Group {
  places: PropertyKey[][];
  index: Map<string, number[]>;
}

/**
 * Narrows down the shapes that a value might match by the literals in them. Without this, `arrayOf(anyOf(…))`
 * with a shape for each item would cost the square of their number.
 */
export class Alternatives {
  private readonly groups = new Map<string, Group>();
  private readonly withoutLiterals: number[] = [];

  constructor(private readonly rules: readonly Rule[]) {
    for (const [position, rule] of rules.entries()) {
      const signature = signatureOf(rule);
      if (!signature) {
        this.withoutLiterals.push(position);
        continue;
      }
      const { layout, places, fingerprint } = signature;
      const group = this.groups.get(layout) ?? { places, index: new Map<string, number[]>() };
      this.groups.set(layout, group);
      addTo(group.index, fingerprint, position);
    }
  }

  /** In the order in which they were written, since the first that matches gives labels their values. */
  for(value: unknown): Iterable<number> {
    const lists = [this.withoutLiterals];
    try {
      for (const { places, index } of this.groups.values()) {
        const alike = index.get(fingerprintAt(value, places));
        if (alike) lists.push(alike);
      }
    } catch {
      // A getter threw. What that means is for the comparison to say.
      return this.rules.keys();
    }
    return merged(lists);
  }
}

/** Joins ascending lists into one, only as far as it is read. */
function* merged(lists: number[][]): Iterable<number> {
  const cursors = lists.map((list) => ({ list, at: 0 }));
  const next = ({ list, at }: (typeof cursors)[number]): number => list[at] ?? Infinity;
  for (;;) {
    const least = cursors.reduce((best, cursor) => (next(cursor) < next(best) ? cursor : best));
    if (next(least) === Infinity) return;
    yield next(least);
    least.at++;
  }
}
