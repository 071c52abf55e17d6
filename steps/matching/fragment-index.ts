interface Entry<T> {
  item: T;
  order: number;
  fragments: string[];
}

/**
 * Finds the items whose fragments all occur in a text, in time that does not grow with their number. Each item
 * is filed in a trie under its rarest fragment, wherever in the pattern that stands.
 */
export class FragmentIndex<T> {
  /** From a node's number and a character to the next node's number. Node 0 is the root. */
  private readonly edges = new Map<number, number>();
  /** By the number of a node. */
  private readonly filed: (Entry<T>[] | undefined)[] = [undefined];

  constructor(items: readonly T[], fragmentsOf: (item: T) => string[]) {
    const entries = items.map((item, order) => ({ item, order, fragments: fragmentsOf(item) }));
    const counts = new Map<string, number>();
    for (const { fragments } of entries) {
      for (const each of fragments) counts.set(each, (counts.get(each) ?? 0) + 1);
    }
    for (const entry of entries) this.file(rarest(entry.fragments, counts), entry);
  }

  /** In the order in which the items were given. */
  candidates(text: string): T[] {
    const found = this.filed[0]?.slice() ?? [];
    for (let start = 0; start < text.length; start++) {
      let node: number | undefined = 0;
      for (let at = start; at < text.length; at++) {
        node = this.edges.get(edge(node, text.charCodeAt(at)));
        if (node === undefined) break;
        const entries = this.filed[node];
        if (!entries) continue;
        for (const entry of entries) {
          if (entry.fragments.every((each) => text.includes(each))) found.push(entry);
        }
      }
    }
    const inOrder = found.length > 1 ? [...new Set(found)].sort((a, b) => a.order - b.order) : found;
    return inOrder.map((entry) => entry.item);
  }

  private file(key: string, entry: Entry<T>): void {
    let node = 0;
    for (let at = 0; at < key.length; at++) {
      const next = edge(node, key.charCodeAt(at));
      node = this.edges.get(next) ?? this.filed.push(undefined) - 1;
      this.edges.set(next, node);
    }
    const entries = this.filed[node];
    if (entries) entries.push(entry);
    else this.filed[node] = [entry];
  }
}

/** Among equally rare fragments, the longest occurs in the fewest texts. Empty if there are none. */
function rarest(fragments: string[], counts: Map<string, number>): string {
  const cost = (fragment: string): number => (counts.get(fragment) ?? 0) + 1 / fragment.length;
  let [best = ''] = fragments;
  for (const fragment of fragments) {
    if (cost(fragment) < cost(best)) best = fragment;
  }
  return best;
}

/** Characters share their low byte now and then, which adds a candidate at worst, and keeps keys small integers. */
function edge(node: number, character: number): number {
  return node * 256 + (character & 255);
}
