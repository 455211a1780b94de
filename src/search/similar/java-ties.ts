/*
 * Many words of an example are equally telling. Which of them OpenSearch keeps follows from the order of a Java hash map
 * and the shape of a binary heap, so both are reproduced: otherwise the same request would find other documents.
 */

export function inHashMapOrder(words: readonly string[]): string[] {
  let buckets = 16;
  while (words.length > 0.75 * buckets) buckets *= 2;
  const placed = words.map((word) => {
    let hash = 0;
    for (let i = 0; i < word.length; i++) hash = (Math.imul(hash, 31) + word.charCodeAt(i)) | 0;
    return { word, bucket: (hash ^ (hash >>> 16)) & (buckets - 1) };
  });
  return placed.sort((a, b) => a.bucket - b.bucket).map(({ word }) => word);
}

/** Keeps the `size` items that score most. */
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
