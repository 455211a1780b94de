import type { Job, Task } from '../../runtime/job.ts';
import type { Batch } from '../match/batch.ts';
import { NO_FLOOR } from '../match/matcher.ts';
import { openBatchValues, type BatchValues } from '../sort/batch-values.ts';
import { KeyBuffers, openKeyReader, type KeyReader } from '../sort/key-readers.ts';
import { hitOrder, RANKED_HIT_BYTES, type RankedHit, type SortValue } from '../sort/ranked-hit.ts';
import { RowHeap } from '../sort/row-heap.ts';
import { afterValuesOf, lastTiedDoc, type After } from '../sort/search-after.ts';
import type { SortKey } from '../sort/sort-keys.ts';
import type { HitCollector, HitPlace, TopHits } from './top-hits.ts';

/** By sort keys. Each segment's best are found by numbers alone, and only they are turned into values. */
export class TopSorted implements TopHits {
  readonly prefersNewest: boolean;
  maxScore = -Infinity;
  private readonly best: RankedHit[] = [];
  private readonly buffers: readonly KeyBuffers[];
  private readonly signs: readonly number[];

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly size: number,
    private readonly after: After | undefined,
    private readonly job: Job,
  ) {
    this.prefersNewest = keys[0].descending;
    this.buffers = keys.map(() => new KeyBuffers(job));
    this.signs = keys.map(({ descending }) => (descending ? -1 : 1));
  }

  *collector(place: HitPlace): Task<HitCollector> {
    if (this.keys.some(({ script }) => script?.isText)) return yield* this.collectorByValues(place);
    const readers: KeyReader[] = [];
    for (const [i, field] of place.sortFields.entries())
      readers.push(yield* openKeyReader(field, place, this.buffers[i], this.job));
    // Rows of each key and its residual, negated if descending, and then the document and its score.
    const heap = new RowHeap(2 * readers.length + 2, this.size, this.job);
    const start = yield* this.job.once(() => this.after && this.startRow(this.after, place, readers));
    const sign = this.signs[0];
    const worst = this.best.at(this.size - 1)?.values[0];
    const carriedLimit =
      typeof worst === 'number' || typeof worst === 'bigint' ? sign * readers[0].keyOf(worst)[0] : Infinity;
    const limit = (): number => Math.min(heap.limit, carriedLimit);
    return {
      floorFor(window) {
        const extremes = readers[0].extremes?.(window);
        if (!extremes) return NO_FLOOR;
        const [least, greatest] = sign > 0 ? extremes : [-extremes[1], -extremes[0]];
        return least > limit() || (start && greatest < start[0]) ? Infinity : NO_FLOOR;
      },
      prepare: (batch) => readers.forEach((reader) => reader.read(batch)),
      collect: (batch) => this.collect(batch, heap, limit(), start),
      finish: () => this.finishSegment(place, readers, heap),
    };
  }

  hits(): RankedHit[] {
    return this.best;
  }

  private *collectorByValues(place: HitPlace): Task<HitCollector> {
    const { after, job, best } = this;
    const { index, segmentNumber: segment, sortFields } = place;
    const readers: BatchValues[] = [];
    for (const [i, field] of sortFields.entries())
      readers.push(yield* openBatchValues(field, place, this.buffers[i], job));
    const order = hitOrder(this.keys);
    const start = after && {
      index,
      segment,
      doc: lastTiedDoc(after, index, segment),
      score: 0,
      values: afterValuesOf(after, sortFields),
    };
    let columns: SortValue[][] = [];
    let worst: RankedHit | undefined;
    return {
      floorFor: () => NO_FLOOR,
      prepare(batch) {
        columns = readers.map((read) => read(batch));
      },
      collect: ({ docs, scores, count }) => {
        for (let i = 0; i < count; i++) {
          this.maxScore = Math.max(this.maxScore, scores[i]);
          const hit = { index, segment, doc: docs[i], score: scores[i], values: columns.map((values) => values[i]) };
          if ((start && order(hit, start) <= 0) || (worst && order(hit, worst) > 0)) continue;
          job.charge(bytesOf(hit));
          if (best.push(hit) >= 2 * this.size) worst = this.keepBest();
        }
      },
      finish: () => job.once(() => void this.keepBest()),
    };
  }

  /** Returns the last hit, if there are enough. */
  private keepBest(): RankedHit | undefined {
    for (const dropped of this.best.sort(hitOrder(this.keys)).splice(this.size)) this.job.charge(-bytesOf(dropped));
    return this.best.at(this.size - 1);
  }

  /** The row that those of the page come after. */
  private startRow(after: After, place: HitPlace, readers: readonly KeyReader[]): number[] {
    const values = afterValuesOf(after, place.sortFields);
    const lanes = readers.flatMap((reader, i) => reader.keyOf(values[i]).map((lane) => this.signs[i] * lane));
    return [...lanes, lastTiedDoc(after, place.index, place.segmentNumber)];
  }

  private collect(
    { docs, scores, count }: Batch,
    heap: RowHeap,
    limit: number,
    start: readonly number[] | undefined,
  ): void {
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
      if (start && !comesAfter(candidate, start)) continue;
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
    this.keepBest();
    job.charge(-8 * rows.length);
  }
}

function comesAfter(row: readonly number[], start: readonly number[]): boolean {
  for (let lane = 0; lane < start.length; lane++) if (row[lane] !== start[lane]) return row[lane] > start[lane];
  return false;
}

function bytesOf({ values }: RankedHit): number {
  return values.reduce<number>(
    (sum, value) => sum + 24 + (typeof value === 'string' ? 2 * value.length : 0),
    RANKED_HIT_BYTES,
  );
}
