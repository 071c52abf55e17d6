/** Which items might suit a shape, and whether one does. Shapes and items are known by their indexes. */
export interface Graph {
  candidates(shape: number): readonly number[];
  fits(shape: number, item: number): boolean;
}

/**
 * Gives as many shapes as possible an item of their own: a maximum bipartite matching. A shape takes the
 * first free item that fits, and only if there is none are earlier shapes moved along to make room.
 */
export class Assignment {
  readonly itemOf = new Map<number, number>();
  private readonly shapeOf = new Map<number, number>();
  private readonly answers = new Map<number, Map<number, boolean>>();
  /** How many items at the start of each list of candidates are taken. A taken item is never free again. */
  private readonly taken = new Map<readonly number[], number>();
  /** Items that an earlier search could not free by moving other shapes. No later search can free them either. */
  private readonly hopeless = new Set<number>();

  constructor(private readonly graph: Graph) {}

  add(shape: number): void {
    if (!this.takeFree(shape)) this.makeRoom(shape);
  }

  private give(shape: number, item: number): void {
    this.itemOf.set(shape, item);
    this.shapeOf.set(item, shape);
  }

  private takeFree(shape: number): boolean {
    const items = this.graph.candidates(shape);
    let start = this.taken.get(items) ?? 0;
    while (this.shapeOf.has(items[start] ?? -1)) start++;
    this.taken.set(items, start);
    for (let index = start; index < items.length; index++) {
      const item = items[index] as number;
      if (this.shapeOf.has(item) || !this.graph.fits(shape, item)) continue;
      this.give(shape, item);
      return true;
    }
    return false;
  }

  /** Remembered, since one search after another asks about the same pairs. */
  private fits(shape: number, item: number): boolean {
    const answers = this.answers.get(shape) ?? new Map<number, boolean>();
    const fits = answers.get(item) ?? this.graph.fits(shape, item);
    this.answers.set(shape, answers.set(item, fits));
    return fits;
  }

  /** Searches breadth first for a chain of shapes that ends at a free item, and moves each one along it. */
  private makeRoom(newcomer: number): void {
    const wantedBy = new Map<number, number>();
    // Equal shapes share one list of candidates. This holds, for each list, the items that the search has not reached
    // yet.
    const left = new Map<readonly number[], number[]>();
    const queue = [newcomer];
    for (const shape of queue) {
      const list = this.graph.candidates(shape);
      const unfit: number[] = [];
      for (const item of left.get(list) ?? list) {
        if (wantedBy.has(item) || this.hopeless.has(item)) continue;
        if (!this.fits(shape, item)) {
          unfit.push(item);
          continue;
        }
        wantedBy.set(item, shape);
        const owner = this.shapeOf.get(item);
        if (owner === undefined) return this.moveAlong(item, wantedBy);
        queue.push(owner);
      }
      left.set(list, unfit);
    }
    for (const item of wantedBy.keys()) this.hopeless.add(item);
  }

  private moveAlong(free: number, wantedBy: Map<number, number>): void {
    for (let item: number | undefined = free; item !== undefined;) {
      const shape = wantedBy.get(item) as number;
      const vacated = this.itemOf.get(shape);
      this.give(shape, item);
      item = vacated;
    }
  }
}
