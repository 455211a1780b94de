import type { BytesTable } from '../../codec/bytes-table.ts';
import { allocate, type Meter } from '../../runtime/memory.ts';
import type { PostingList } from '../../segment/postings-writer.ts';
import type { TermScan } from '../../segment/segment-input.ts';

/** Every occurrence of a field's terms, in order of arrival. */
export interface Occurrences {
  readonly count: number;
  readonly termIds: Int32Array | Float64Array;
  readonly docs: Int32Array;
  readonly positions?: Int32Array;
}

/** Buffered occurrences, regrouped by term with one counting sort. Indexing a token is then only an append. */
export class InvertedTerms implements TermScan {
  readonly termCount: number;
  readonly bytes: Uint8Array;
  start = 0;
  end = 0;
  /** For each term id, its rank in byte order. */
  readonly ordinals: Int32Array;
  private readonly sortedIds: Int32Array;
  /** For each term id, where its occurrences end in `docs` and `positions`. */
  private readonly ends: Int32Array;
  private readonly docs: Int32Array;
  private readonly positions: Int32Array | undefined;
  private ordinal = -1;

  constructor(
    private readonly terms: BytesTable,
    { count, termIds, docs, positions }: Occurrences,
    meter: Meter,
  ) {
    this.termCount = terms.size;
    this.bytes = terms.bytes;
    this.sortedIds = terms.sortedIds();
    this.ordinals = allocate(meter, Int32Array, terms.size);
    for (let ordinal = 0; ordinal < terms.size; ordinal++) this.ordinals[this.sortedIds[ordinal]] = ordinal;

    const next = (this.ends = allocate(meter, Int32Array, terms.size + 1));
    for (let i = 0; i < count; i++) next[(termIds[i] | 0) + 1]++;
    for (let id = 0; id < terms.size; id++) next[id + 1] += next[id];
    const groupedDocs = (this.docs = allocate(meter, Int32Array, count));
    const groupedPositions = (this.positions = positions && allocate(meter, Int32Array, count));
    for (let i = 0; i < count; i++) {
      const at = next[termIds[i] | 0]++;
      groupedDocs[at] = docs[i];
      if (groupedPositions && positions) groupedPositions[at] = positions[i];
    }
  }

  next(): boolean {
    if (++this.ordinal >= this.termCount) return false;
    this.start = this.terms.start(this.sortedIds[this.ordinal]);
    this.end = this.terms.end(this.sortedIds[this.ordinal]);
    return true;
  }

  appendPostings(list: PostingList, docMap: Int32Array): void {
    const { docs, positions, ends } = this;
    const id = this.sortedIds[this.ordinal];
    for (let from = id === 0 ? 0 : ends[id - 1], to = from; from < ends[id]; from = to) {
      while (to < ends[id] && docs[to] === docs[from]) to++;
      if (docMap[docs[from]] < 0) continue;
      list.docs.push(docMap[docs[from]]);
      if (!positions) continue;
      list.freqs.push(to - from);
      for (let i = from; i < to; i++) list.positionGaps.push(positions[i] - (i === from ? 0 : positions[i - 1]));
    }
  }
}
