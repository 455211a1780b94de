import type { Task } from '../../../../runtime/job.ts';
import { allocate, withRoom } from '../../../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../../../segment/format.ts';
import type { HitPlace } from '../../../collect/top-hits.ts';
import type { Batch } from '../../../match/batch.ts';
import type { Collector } from '../../aggregator.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import type { Rows } from '../../values/rows.ts';
import { openHitKey, type HitKey } from './hit-keys.ts';
import { OwnerHeaps } from './owner-heaps.ts';

/** The best matches of each owner in one segment, still as numbers: only those that are shown become values. */
export interface Candidates {
  readonly index: number;
  readonly segment: number;
  /** Rows of each key and its residual, negated if descending, and then the document and its score. */
  readonly rows: Float64Array;
  /** One for each row. */
  readonly owners: Int32Array;
  /** What the keys of scripts that make text stand for. */
  readonly texts: readonly string[];
}

export interface HitsPartial {
  /** By owner. They may end early. */
  readonly totals: Float64Array;
  readonly maxScores: Float64Array;
  readonly candidates: readonly Candidates[];
}

/** Keeping a row in a heap takes about as long as adding up so many values. */
const COST_OF_ROW = 8;

export function* collectHits(place: HitPlace, capacity: number, scope: SegmentScope): Task<Collector<HitsPartial>> {
  const keys: HitKey[] = [];
  const texts: string[] = [];
  for (const field of place.sortFields) keys.push(yield* openHitKey(field, place, texts, scope));
  return new HitsCollector(place, keys, texts, capacity, scope);
}

class HitsCollector implements Collector<HitsPartial> {
  private readonly heaps: OwnerHeaps;
  private readonly docs: Int32Array;
  private readonly scores: Float64Array;
  private totals = NO_DOUBLES;
  private maxScores = NO_DOUBLES;

  constructor(
    private readonly place: HitPlace,
    private readonly keys: readonly HitKey[],
    private readonly texts: readonly string[],
    capacity: number,
    private readonly scope: SegmentScope,
  ) {
    const orders = keys.flatMap(({ order }) => [order, undefined]);
    this.heaps = new OwnerHeaps(2 * keys.length + 2, capacity, orders, scope);
    this.docs = allocate(scope, Int32Array, WINDOW_SIZE);
    this.scores = allocate(scope, Float64Array, WINDOW_SIZE);
  }

  prepare(batch: Batch): number {
    for (const key of this.keys) key.read(batch);
    this.docs.set(batch.docs.subarray(0, batch.count));
    this.scores.set(batch.scores.subarray(0, batch.count));
    return COST_OF_ROW;
  }

  collect(rows: Rows): void {
    const { count, positions, owners, owner: commonOwner, ownerCount } = rows;
    const { heaps, keys, scores, scope } = this;
    for (const key of keys) key.check?.(rows);
    heaps.reserve(ownerCount);
    const totals = (this.totals = withRoom(scope, this.totals, ownerCount));
    const maxScores = (this.maxScores = withRoom(scope, this.maxScores, ownerCount));
    const { limits } = heaps;
    const [{ sign, buffers }] = keys;
    // With a descending key, later documents tend to be better, and taking them first rules more out.
    const goesBackwards = sign < 0 && this.place.sortFields[0].kind !== 'score';
    for (let step = 0; step < count; step++) {
      const row = goesBackwards ? count - 1 - step : step;
      const at = positions ? positions[row] : row;
      const owner = owners ? owners[row] : commonOwner;
      totals[owner]++;
      if (scores[at] > maxScores[owner]) maxScores[owner] = scores[at];
      if (sign * buffers.keys[at] <= limits[owner]) this.offer(owner, at);
    }
  }

  *finish(): Task<HitsPartial> {
    const { totals, maxScores, texts, place } = this;
    const { cells, starts, sizes, width, rowCount } = this.heaps;
    const { job } = this.scope;
    const rows = allocate(job, Float64Array, rowCount * width);
    const owners = allocate(this.scope, Int32Array, rowCount);
    let [row, cell] = [0, 0];
    yield* inBlocks(job, sizes.length, (from, to) => {
      for (let owner = from; owner < to; owner++) {
        const end = (starts[owner] + sizes[owner]) * width;
        for (let at = starts[owner] * width; at < end; at++) rows[cell++] = cells[at];
        for (let left = sizes[owner]; left > 0; left--) owners[row++] = owner;
      }
    });
    return {
      totals,
      maxScores,
      candidates: [{ index: place.index, segment: place.segmentNumber, rows, owners, texts }],
    };
  }

  private offer(owner: number, at: number): void {
    const { heaps, keys } = this;
    const { cells } = heaps;
    for (let key = 0; key < keys.length; key++) {
      const { sign, buffers } = keys[key];
      cells[2 * key] = sign * buffers.keys[at];
      cells[2 * key + 1] = sign * buffers.residuals[at];
    }
    cells[2 * keys.length] = this.docs[at];
    cells[2 * keys.length + 1] = this.scores[at];
    heaps.offer(owner);
  }
}
