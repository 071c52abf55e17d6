import type { Rule } from '../rules/rule';
import { addTo, fingerprintAt, signatureOf } from './literals';

/**
 * Narrows down the items that a shape might match by the literals in it, such as an id. Without this, a long
 * list of expected items in another order would cost the square of its length.
 */
export class Candidates {
  private readonly all: number[];
  private readonly indexes = new Map<string, Map<string, number[]> | undefined>();

  constructor(private readonly items: readonly unknown[]) {
    this.all = [...items.keys()];
  }

  for(rule: Rule): readonly number[] {
    const signature = signatureOf(rule);
    if (!signature) return this.all;
    const { layout, places, fingerprint } = signature;
    if (!this.indexes.has(layout)) this.indexes.set(layout, this.indexBy(places));
    const index = this.indexes.get(layout);
    return index ? (index.get(fingerprint) ?? []) : this.all;
  }

  /** Undefined if a getter throws: what that means is for the comparison to say. */
  private indexBy(places: PropertyKey[][]): Map<string, number[]> | undefined {
    const index = new Map<string, number[]>();
    try {
      for (const item of this.all) addTo(index, fingerprintAt(this.items[item], places), item);
    } catch {
      return undefined;
    }
    return index;
  }
}
