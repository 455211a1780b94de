import type { Job, Task } from '../../runtime/job.ts';
import type { Batch } from '../match/batch.ts';
import { NO_FLOOR } from '../match/matcher.ts';
import { hitOrder, RANKED_HIT_BYTES, type RankedHit } from '../sort/ranked-hit.ts';
import { RowHeap } from '../sort/row-heap.ts';
import { lastTiedDoc, type After } from '../sort/search-after.ts';
import type { HitCollector, HitPlace, TopHits } from './top-hits.ts';

const NO_VALUES: readonly never[] = [];

/** By relevance. Documents must arrive in ascending order, so that a tie never gets in. */
export class TopScores implements TopHits {
  readonly prefersNewest = false;
  maxScore = -Infinity;
  /** Rows of the negated score, the place's number and the document. */
  private readonly heap: RowHeap;
  private readonly places: HitPlace[] = [];

  constructor(
    size: number,
    private readonly after: After | undefined,
    private readonly job: Job,
  ) {
    this.heap = new RowHeap(3, size, job);
  }

  collector(place: HitPlace): Task<HitCollector> {
    const placeNumber = this.places.push(place) - 1;
    const tiedDoc = this.after ? lastTiedDoc(this.after, place.index, place.segmentNumber) : -1;
    return this.job.once(() => ({
      floorFor: () => Math.max(NO_FLOOR, -this.heap.limit),
      prepare: () => undefined,
      collect: (batch) => this.collect(batch, placeNumber, tiedDoc),
      finish: () => this.job.once(() => undefined),
    }));
  }

  hits(): RankedHit[] {
    const { rows, size } = this.heap;
    this.job.charge(size * RANKED_HIT_BYTES);
    const hits: RankedHit[] = [];
    for (let at = 0; at < 3 * size; at += 3) {
      const { index, segmentNumber } = this.places[rows[at + 1]];
      hits.push({ index, segment: segmentNumber, doc: rows[at + 2] | 0, score: 0 - rows[at], values: NO_VALUES });
    }
    return hits.sort(hitOrder([]));
  }

  private collect(batch: Batch, placeNumber: number, tiedDoc: number): void {
    const { heap } = this;
    const ceiling = this.after?.hit?.score ?? Infinity;
    const { docs, scores, scoresAddress, count, kernels } = batch;
    for (let i = 0; (i = kernels.firstAbove(scoresAddress, i, count, -heap.limit)) < count; i++) {
      const score = Math.fround(scores[i]);
      this.maxScore = Math.max(this.maxScore, score);
      if (score > ceiling || (score === ceiling && docs[i] <= tiedDoc)) continue;
      heap.candidate[0] = -score;
      heap.candidate[1] = placeNumber;
      heap.candidate[2] = docs[i];
      heap.offer();
    }
  }
}
