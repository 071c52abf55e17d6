/** In characters. Windows allows a command line 32,767, and the rest is for the command and its flags. */
const LONGEST = 24_000;

/** Parts a list, in order, so that the arguments of each part fit on one command line. */
export function batchesOf<Item>(items: Item[], argumentOf: (item: Item) => string): Item[][] {
  const batches: Item[][] = [];
  let length = Infinity;
  for (const item of items) {
    // A space and two quotes come with it.
    const needed = argumentOf(item).length + 3;
    if (length + needed > LONGEST) {
      batches.push([]);
      length = 0;
    }
    batches.at(-1)?.push(item);
    length += needed;
  }
  return batches;
}
