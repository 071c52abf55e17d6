// A fragment is a run of characters that every text which a pattern accepts must contain. Leaving one out
// only costs time, while a wrong one loses a match, so whatever is in doubt is left out.

const GAP = '\0';

export function expressionFragments(source: string): string[] {
  return source
    .replace(/\\.|\((?:\\.|[^\\)])*\)|\{[^}]*\}/gs, GAP)
    .replace(/[^ ]+/g, (word) => (word.includes('/') ? GAP : word))
    .split(GAP)
    .filter(Boolean);
}

const TOKEN =
  /\\(?:[pPu]\{[^}]*\}|k<[^>]*>|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|\d+|.)|\[(?:\\.|[^\\\]])*\]|\{[\d,]*\}|./gsu;

/** A token that stands for itself: no sign of the syntax, or an escaped one. */
const PLAIN_CHARACTER = /^(?:[^\\^$.?*+()[\]{}|]|\\\W)$/;

export function regExpFragments({ source, flags }: RegExp): string[] {
  // With `u` or `v` absent, `\p{…}` and the like are read in other ways than TOKEN reads them.
  if (/[iv]/.test(flags) || (!flags.includes('u') && /\\[pPuk][{<]/.test(source))) return [];
  const parts: string[] = [];
  let depth = 0;
  for (const [token] of source.matchAll(TOKEN)) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === '|' && depth === 0) return [];
    // A quantifier takes the character before it out of the run.
    if (/^[?*+{]/.test(token)) parts.pop();
    parts.push(depth === 0 && PLAIN_CHARACTER.test(token) ? token.slice(-1) : GAP);
  }
  return parts.join('').split(GAP).filter(Boolean);
}

interface Entry<T> {
  item: T;
  order: number;
  /** Its fragments, but for the one that it is filed under. */
  others: string[];
}

/** A node of a radix tree. Its key is the labels on the way from the root to it. */
interface Node<T> {
  label: string;
  entries: Entry<T>[];
  /** By the code of the first character of their labels. A sparse array is read faster than a map. */
  children: (Node<T> | undefined)[];
}

/**
 * Finds the items whose fragments all occur in a text, in time that does not grow with their number. Each item
 * is filed in a radix tree under its rarest fragment, wherever in the pattern that stands.
 */
export class FragmentIndex<T> {
  private readonly root = newNode<T>('');

  constructor(items: readonly T[], fragmentsOf: (item: T) => string[]) {
    const all = items.map((item) => ({ item, fragments: fragmentsOf(item) }));
    const counts = new Map<string, number>();
    for (const { fragments } of all) {
      for (const each of fragments) counts.set(each, (counts.get(each) ?? 0) + 1);
    }
    for (const [order, { item, fragments }] of all.entries()) {
      const key = rarest(fragments, counts);
      this.nodeFor(key).entries.push({ item, order, others: fragments.filter((each) => each !== key) });
    }
  }

  /** In the order in which the items were given. */
  candidates(text: string): T[] {
    const { root } = this;
    const found = root.entries.slice();
    for (let start = 0; start < text.length; start++) {
      let at = start;
      let node = root.children[text.charCodeAt(at)];
      while (node && text.startsWith(node.label, at)) {
        for (const entry of node.entries) {
          if (entry.others.every((each) => text.includes(each))) found.push(entry);
        }
        at += node.label.length;
        node = at < text.length ? node.children[text.charCodeAt(at)] : undefined;
      }
    }
    const inOrder = isInOrder(found) ? found : [...new Set(found)].sort((a, b) => a.order - b.order);
    return inOrder.map((entry) => entry.item);
  }

  /** The node with this key, which is added if there is none. */
  private nodeFor(key: string): Node<T> {
    let node = this.root;
    for (let rest = key; rest; rest = rest.slice(node.label.length)) {
      let child = node.children[rest.charCodeAt(0)] ?? newNode<T>(rest);
      const shared = commonLength(child.label, rest);
      if (shared < child.label.length) child = splitAt(child, shared);
      node.children[rest.charCodeAt(0)] = child;
      node = child;
    }
    return node;
  }
}

function newNode<T>(label: string): Node<T> {
  return { label, entries: [], children: [] };
}

/** Moves the start of a node's label to a new parent, and returns that parent. */
function splitAt<T>(node: Node<T>, length: number): Node<T> {
  const parent = newNode<T>(node.label.slice(0, length));
  node.label = node.label.slice(length);
  parent.children[node.label.charCodeAt(0)] = node;
  return parent;
}

function commonLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Whether the entries are in strictly rising order, which also means that none is there twice. */
function isInOrder<T>(entries: Entry<T>[]): boolean {
  return entries.every((entry, at) => at === 0 || entries[at - 1]!.order < entry.order);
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
