import { compareText } from '../../../../common/bytes.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate, withRoom } from '../../../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../../../segment/format.ts';
import type { HitPlace } from '../../../collect/top-hits.ts';
import type { Batch } from '../../../match/batch.ts';
import { KeyBuffers, openKeyReader } from '../../../sort/key-readers.ts';
import type { SortField } from '../../../sort/sort-field.ts';
import type { Collector } from '../../aggregator.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import type { Rows } from '../../values/rows.ts';
import { OwnerHeaps, type LaneOrder } from './owner-heaps.ts';

/** The best matches of each owner in one segment, still as numbers: only those that are shown become values. */
export interface Candidates {
  readonly index: number;
  readonly segment: number;
  /** Rows of each key and its residual, negated if descending, and then the document and its score. */
  readonly rows: Float64Array;
  /** One for each row. */
  readonly owners: Int32Array;
  /** What the keys of scripts that make text stand for. */
  readonly texts: readonly (string | null)[];
}

export interface HitsPartial {
  /** By owner. They may end early. */
  readonly totals: Float64Array;
  readonly maxScores: Float64Array;
  readonly candidates: readonly Candidates[];
}

interface Key {
  readonly sign: number;
  readonly buffers: KeyBuffers;
  /** Set if the keys are not in the order of their values. */
  readonly order?: LaneOrder;
  read(batch: Batch): void;
}

/** Keeping a row in a heap takes about as long as adding up so many values. */
const COST_OF_ROW = 8;
const BYTES_PER_TEXT = 80;

export function makesText(field: SortField): field is SortField & { kind: 'script' } {
  return field.kind === 'script' && Boolean(field.key.script?.isText);
}

export function* collectHits(place: HitPlace, capacity: number, scope: SegmentScope): Task<Collector<HitsPartial>> {
  const keys: Key[] = [];
  const texts: (string | null)[] = [];
  for (const field of place.sortFields) {
    const [sign, buffers] = [field.key.descending ? -1 : 1, new KeyBuffers(scope)];
    if (makesText(field)) {
      keys.push(textKey(field, sign, buffers, texts, scope));
    } else {
      const reader = yield* openKeyReader(field, place, buffers, scope.job);
      keys.push({ sign, buffers, read: (batch) => reader.read(batch) });
    }
  }
  return new HitsCollector(place, keys, texts, capacity, scope);
}

/** Numbers a script's texts as they come. */
function textKey(
  { script }: SortField & { kind: 'script' },
  sign: number,
  buffers: KeyBuffers,
  texts: (string | null)[],
  { segment, job }: SegmentScope,
): Key {
  const run = script.in(segment);
  const numbers = new Map<string | null, number>();
  return {
    sign,
    buffers,
    order(a, b) {
      const [left, right] = [texts[sign * a], texts[sign * b]];
      return left === null ? 1 : right === null ? -1 : sign * compareText(left, right);
    },
    read({ docs, scores, count }) {
      for (let i = 0; i < count; i++) {
        const text = run(docs[i], scores[i]) as string | null;
        if (!numbers.has(text)) {
          job.charge(BYTES_PER_TEXT + 2 * (text?.length ?? 0));
          numbers.set(text, texts.push(text) - 1);
        }
        buffers.keys[i] = numbers.get(text) as number;
      }
    },
  };
}

class HitsCollector implements Collector<HitsPartial> {
  private readonly heaps: OwnerHeaps;
  private readonly docs: Int32Array;
  private readonly scores: Float64Array;
  private totals = NO_DOUBLES;
  private maxScores = NO_DOUBLES;

  constructor(
    private readonly place: HitPlace,
    private readonly keys: readonly Key[],
    private readonly texts: readonly (string | null)[],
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

  collect({ count, positions, owners, owner: commonOwner, ownerCount }: Rows): void {
    const { heaps, keys, scores, scope } = this;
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
