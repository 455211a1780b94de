/** Keeps the `size` items that score most. Of those that tie, it keeps the ones that Lucene's binary heap does. */
export class LeastFirst<Item extends { readonly score: number }> {
  private readonly heap: Item[] = [];

  constructor(private readonly size: number) {}

  offer(item: Item): void {
    const { heap } = this;
    let at = heap.length;
    if (at < this.size) {
      for (; at > 0 && item.score < heap[(at - 1) >> 1].score; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    } else {
      if (item.score <= heap[0].score) return;
      at = 0;
      for (let child = this.lesserChild(0); heap[child]?.score < item.score; child = this.lesserChild(at)) {
        heap[at] = heap[child];
        at = child;
      }
    }
    heap[at] = item;
  }

  ascending(): Item[] {
    return this.heap.toSorted((a, b) => a.score - b.score);
  }

  private lesserChild(at: number): number {
    return this.heap[2 * at + 2]?.score < this.heap[2 * at + 1]?.score ? 2 * at + 2 : 2 * at + 1;
  }
}
