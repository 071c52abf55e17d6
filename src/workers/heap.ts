/** A binary heap of numbers, which gives the least first. */
export class Heap {
  private readonly items: number[] = [];

  peek(): number | undefined {
    return this.items[0];
  }

  push(item: number): void {
    const { items } = this;
    let at = items.length;
    for (let parent = (at - 1) >> 1; at > 0 && this.at(parent) > item; parent = (at - 1) >> 1) {
      items[at] = this.at(parent);
      at = parent;
    }
    items[at] = item;
  }

  pop(): number | undefined {
    const { items } = this;
    const least = items[0];
    const item = items.pop();
    if (item === undefined || items.length === 0) return least;
    let at = 0;
    for (;;) {
      const child = 2 * at + (this.at(2 * at + 2) < this.at(2 * at + 1) ? 2 : 1);
      if (this.at(child) >= item) break;
      items[at] = this.at(child);
      at = child;
    }
    items[at] = item;
    return least;
  }

  private at(index: number): number {
    return this.items[index] ?? Infinity;
  }
}
