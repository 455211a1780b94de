import { DoubleList, IntList } from '../../codec/lists.ts';
import type { Meter } from '../../runtime/memory.ts';
import { Freqs, type Postings } from '../../segment/postings.ts';
import type { Batch } from './batch.ts';
import { exactFrequency, sloppyFrequency, type Slot } from './loose-phrase-counter.ts';
import { NO_MATCH } from './matcher.ts';

/** One place in a phrase, which any of some terms can fill. */
export interface PhrasePlace {
  readonly postings: readonly Postings[];
  readonly offset: number;
  /** Places that share a term are of one group. */
  readonly group: number;
}

/** A position is kept as `row * ROW + position`, so that one sort orders those of all documents of a batch. */
const ROW = 2 ** 32;

/** Finds phrases with slop, or with a choice of terms, in documents that have a term for every place. */
export class LoosePhraseFinder {
  private readonly slots: readonly Slot[];
  private readonly lists: readonly DoubleList[];
  private readonly gaps: IntList;

  constructor(
    private readonly places: readonly PhrasePlace[],
    private readonly slop: number,
    meter: Meter,
  ) {
    this.lists = places.map(() => new DoubleList(meter));
    this.gaps = new IntList(meter);
    this.slots = places.map(({ offset }, i) => ({
      offset,
      rivals: [],
      positions: this.lists[i].values,
      at: 0,
      end: 0,
    }));
    for (const [i, slot] of this.slots.entries())
      slot.rivals = this.slots.filter((_, other) => places[other].group === places[i].group);
  }

  /** Sets each document's score to how often it has the phrase. */
  count(batch: Batch): void {
    const { slots, lists, slop } = this;
    const { scores, count } = batch;
    for (const [i, { postings }] of this.places.entries()) {
      const list = lists[i];
      list.length = slots[i].end = 0;
      for (const each of postings) this.readPositions(each, batch, list);
      if (postings.length > 1) list.values.subarray(0, list.length).sort();
      slots[i].positions = list.values;
    }
    for (let row = 0; row < count; row++) {
      for (let i = 0; i < slots.length; i++) {
        const slot = slots[i];
        slot.at = slot.end;
        while (slot.end < lists[i].length && slot.positions[slot.end] < (row + 1) * ROW) slot.end++;
      }
      const frequency = slop === 0 ? exactFrequency(slots) : sloppyFrequency(slots, slop);
      scores[row] = frequency > 0 ? frequency : NO_MATCH;
    }
  }

  private readPositions(postings: Postings, { docs, count }: Batch, list: DoubleList): void {
    const { docs: blockDocs, freqs } = postings;
    for (let row = 0; row < count;) {
      const block = postings.findBlock(docs[row]);
      if (block === postings.blockCount) return;
      const last = blockDocs[postings.decode(block, Freqs.Each) - 1];
      if (last < docs[row]) return;
      for (let at = 0, firstGap = 0; row < count && docs[row] <= last; row++) {
        for (; blockDocs[at] < docs[row]; at++) firstGap += freqs[at];
        if (blockDocs[at] !== docs[row]) continue;
        const gaps = this.gaps.reserve(freqs[at]);
        postings.readPositionGaps(firstGap, freqs[at], gaps, 0);
        for (let i = 0, position = row * ROW; i < freqs[at]; i++) list.push((position += gaps[i]));
      }
    }
  }
}
