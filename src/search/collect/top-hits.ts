import type { Job, Task } from '../../runtime/job.ts';
import type { Batch } from '../match/batch.ts';
import { NO_FLOOR } from '../match/matcher.ts';
import { createKeyReader, KeyBuffers, type KeyReader, type SegmentPlace } from '../sort/key-readers.ts';
import { hitOrder, RANKED_HIT_BYTES, type RankedHit } from '../sort/ranked-hit.ts';
import { RowHeap } from '../sort/row-heap.ts';
import type { SortField } from '../sort/sort-field.ts';
import type { SortKey } from '../sort/sort-keys.ts';
import type { SegmentCollector } from './collector.ts';

export interface HitPlace extends SegmentPlace {
  readonly index: number;
  readonly segmentNumber: number;
  readonly sortFields: readonly SortField[];
}

export interface HitCollector extends SegmentCollector {
  /** The score that a match in the window must pass to get in; Infinity if none can. May read pages. */
  floorFor(window: number): number;
}

/** Keeps the best hits of a request across segments and indices. */
export interface TopHits {
  /** Whether later documents tend to be better, so that visiting them first rules more out. */
  readonly prefersNewest: boolean;
  /** Where scores are computed, the best that was seen. */
  readonly maxScore: number;
  collector(place: HitPlace): Task<HitCollector>;
  /** Best first. */
  hits(): RankedHit[];
}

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
    private readonly job: Job,
  ) {
    this.heap = new RowHeap(3, size, job);
  }

  collector(place: HitPlace): Task<HitCollector> {
    const placeNumber = this.places.push(place) - 1;
    return this.job.once(() => ({
      floorFor: () => Math.max(NO_FLOOR, -this.heap.limit),
      prepare: () => undefined,
      collect: (batch) => this.collect(batch, placeNumber),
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

  private collect(batch: Batch, placeNumber: number): void {
    const { heap } = this;
    const { docs, scores, scoresAddress, count, kernels } = batch;
    for (let i = 0; (i = kernels.firstAbove(scoresAddress, i, count, -heap.limit)) < count; i++) {
      const score = Math.fround(scores[i]);
      this.maxScore = Math.max(this.maxScore, score);
      heap.candidate[0] = -score;
      heap.candidate[1] = placeNumber;
      heap.candidate[2] = docs[i];
      heap.offer();
    }
  }
}

/** By sort keys. Each segment's best are found by numbers alone, and only they are turned into values. */
export class TopSorted implements TopHits {
  readonly prefersNewest: boolean;
  maxScore = -Infinity;
  private best: RankedHit[] = [];
  private readonly buffers: readonly KeyBuffers[];
  private readonly signs: readonly number[];

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly size: number,
    private readonly job: Job,
  ) {
    this.prefersNewest = keys[0].descending;
    this.buffers = keys.map(() => new KeyBuffers(job));
    this.signs = keys.map(({ descending }) => (descending ? -1 : 1));
  }

  *collector(place: HitPlace): Task<HitCollector> {
    const readers = yield* this.job.once(() => place.sortFields.map((field) => createKeyReader(field, place)));
    // Rows of each key and its residual, negated if descending, and then the document and its score.
    const heap = new RowHeap(2 * readers.length + 2, this.size, this.job);
    const sign = this.signs[0];
    const worst = this.best.at(this.size - 1)?.values[0];
    const carriedLimit = typeof worst === 'number' || typeof worst === 'bigint' ? sign * Number(worst) : Infinity;
    const limit = (): number => Math.min(heap.limit, carriedLimit);
    return {
      floorFor(window) {
        const extremes = readers[0].extremes?.(window);
        return extremes && Math.min(sign * extremes[0], sign * extremes[1]) > limit() ? Infinity : NO_FLOOR;
      },
      prepare: (batch) => readers.forEach((reader, i) => reader.read(batch, this.buffers[i])),
      collect: (batch) => this.collect(batch, heap, limit()),
      finish: () => this.finishSegment(place, readers, heap),
    };
  }

  hits(): RankedHit[] {
    return this.best;
  }

  private collect({ docs, scores, count }: Batch, heap: RowHeap, limit: number): void {
    const { buffers, signs, prefersNewest } = this;
    const { candidate } = heap;
    const firstKeys = buffers[0].keys;
    for (let step = 0; step < count; step++) {
      const i = prefersNewest ? count - 1 - step : step;
      if (scores[i] > this.maxScore) this.maxScore = scores[i];
      if (signs[0] * firstKeys[i] > limit) continue;
      for (let key = 0; key < buffers.length; key++) {
        candidate[2 * key] = signs[key] * buffers[key].keys[i];
        candidate[2 * key + 1] = signs[key] * buffers[key].residuals[i];
      }
      candidate[2 * buffers.length] = docs[i];
      candidate[2 * buffers.length + 1] = scores[i];
      heap.offer();
      limit = Math.min(limit, heap.limit);
    }
  }

  private *finishSegment(place: HitPlace, readers: readonly KeyReader[], { rows, size, width }: RowHeap): Task<void> {
    const { job, signs, best } = this;
    for (let at = 0; at < size * width; at += width) {
      const values = yield* job.once(() =>
        readers.map((reader, key) =>
          reader.valueOf(signs[key] * rows[at + 2 * key], signs[key] * rows[at + 2 * key + 1]),
        ),
      );
      const hit = {
        index: place.index,
        segment: place.segmentNumber,
        doc: rows[at + width - 2] | 0,
        score: rows[at + width - 1],
        values,
      };
      job.charge(bytesOf(hit));
      best.push(hit);
    }
    for (const dropped of best.sort(hitOrder(this.keys)).splice(this.size)) job.charge(-bytesOf(dropped));
    job.charge(-8 * rows.length);
  }
}

function bytesOf({ values }: RankedHit): number {
  return values.reduce<number>(
    (sum, value) => sum + 24 + (typeof value === 'string' ? 2 * value.length : 0),
    RANKED_HIT_BYTES,
  );
}
