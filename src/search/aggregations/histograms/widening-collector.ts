import type { Task } from '../../../runtime/job.ts';
import { allocate, withRoom } from '../../../runtime/memory.ts';
import type { Batch } from '../../match/batch.ts';
import { SortedColumn } from '../../spans/sorted-column.ts';
import { Spans } from '../../spans/spans.ts';
import type { Collector } from '../aggregator.ts';
import type { Bins } from '../buckets/bins.ts';
import type { BucketsPartial } from '../buckets/bucket-collector.ts';
import type { MergedBuckets } from '../buckets/merged-buckets.ts';
import { collectSpans } from '../collect-spans.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { Rows } from '../values/rows.ts';
import type { ValueReader } from '../values/value-reader.ts';
import { binsOf } from './date-histogram.ts';
import type { DateScales } from './date-scales.ts';

/** In the partial, a bucket's key is its start and its residual is its level. `knownLevels` are the owners' own, if known. */
export function* collectWidening(
  reader: ValueReader,
  scales: DateScales,
  merged: MergedBuckets,
  scope: SegmentScope,
  ownerLimit: number,
  knownLevels: Int32Array | undefined,
): Task<Collector<BucketsPartial>> {
  const binsByLevel = [yield* binsOf(scales.roundings[0], reader, scope)];
  const leastTop = knownLevels?.reduce((a, b) => Math.max(a, b), 0) ?? 0;
  const topLevel = reader.min <= reader.max ? scales.levelFor(reader.min, reader.max, leastTop) : 0;
  for (const rounding of scales.roundings.slice(1, topLevel + 1))
    binsByLevel.push(yield* binsOf(rounding, reader, scope));
  function* resolve(partial: BucketsPartial): Task<BucketsPartial> {
    const { size, owners, keys } = partial;
    const levels = allocate(scope, Float64Array, size);
    yield* inBlocks(scope.job, size, (from, to) => {
      for (let bucket = from; bucket < to; bucket++) {
        levels[bucket] = owners[bucket] % binsByLevel.length;
        owners[bucket] /= binsByLevel.length;
        keys[bucket] = binsByLevel[levels[bucket]].startOf(keys[bucket]);
      }
    });
    return { ...partial, residuals: levels };
  }
  const grouping = { reader, bins: binsByLevel[0], resolve };
  const inner = yield* merged.collector(grouping, scope, topLevel === 0 ? ownerLimit : Infinity);
  if (topLevel === 0) return inner;
  return new WideningCollector(inner, grouping, binsByLevel, scales, scope, ownerLimit === 1, knownLevels);
}

/**
 * Collects each owner's documents in the finest unit that its dates so far allow. That is never coarser than the
 * answer's, so the buckets can be joined later. To the inner collector, each level of an owner is an owner.
 */
class WideningCollector implements Collector<BucketsPartial> {
  private levels = NO_INTS;
  private mins = NO_DOUBLES;
  private maxes = NO_DOUBLES;
  /** 1 for the owners whose extremes have moved since their level was worked out. */
  private moved = NO_INTS;
  private isUndivided = false;
  private positions = NO_INTS;
  private owners = NO_INTS;
  private readonly innerRows = new Rows();

  constructor(
    private readonly inner: Collector<BucketsPartial>,
    private readonly grouping: { readonly reader: ValueReader; bins: Bins },
    private readonly binsByLevel: readonly Bins[],
    private readonly scales: DateScales,
    private readonly scope: SegmentScope,
    private readonly hasOneOwner: boolean,
    knownLevels: Int32Array = NO_INTS,
  ) {
    this.reserve(Math.max(1, knownLevels.length));
    this.levels.set(knownLevels);
  }

  /** Dates that are far apart spare it the fine buckets that it would start with. */
  readonly foresee = (batch: Batch): void => {
    const { reader } = this.grouping;
    if (this.levels[0] === this.binsByLevel.length - 1) return;
    if (reader.isWholeWindow(batch) && reader.peek(batch)) return this.widen(0, reader.windowMin, reader.windowMax);
    reader.load(batch);
    for (let at = 0; at < reader.count; at++) this.widen(0, reader.values[at], reader.values[at]);
  };

  prepare(batch: Batch, isUndivided: boolean): number {
    this.isUndivided = isUndivided && this.hasOneOwner;
    if (this.isUndivided) {
      this.foresee(batch);
      this.grouping.bins = this.binsByLevel[this.levelOf(0)];
    }
    return this.inner.prepare(batch, this.isUndivided);
  }

  collect(rows: Rows): void {
    const { innerRows, binsByLevel } = this;
    innerRows.ownerCount = rows.ownerCount * binsByLevel.length;
    if (this.isUndivided) {
      innerRows.count = rows.count;
      innerRows.positions = innerRows.owners = undefined;
      innerRows.owner = this.levels[0];
      return this.inner.collect(innerRows);
    }
    const usedLevels = this.widenBy(rows);
    for (const [level, bins] of binsByLevel.entries()) {
      if ((usedLevels & (1 << level)) === 0) continue;
      this.grouping.bins = bins;
      this.chooseRows(rows, level);
      this.inner.collect(innerRows);
    }
  }

  takeSpans(spans: Spans): Task<void> | undefined {
    const { column, missing } = this.grouping.reader;
    const sorted = column && missing === undefined && SortedColumn.of(this.scope.segment, column, this.scope);
    return sorted && spans.ownerCount === 1 ? this.takeSorted(spans, sorted) : undefined;
  }

  finish(): Task<BucketsPartial> {
    return this.inner.finish();
  }

  /** The extremes of sorted documents are at their ends, so the level is known before any is collected. */
  private *takeSorted(spans: Spans, sorted: SortedColumn): Task<void> {
    const { scope } = this;
    yield* spans.consume(scope.job, (start, limit) => {
      sorted.enter(start, limit);
      if (sorted.firstDoc === sorted.lastDoc) return sorted.end;
      const [first, last] = [sorted.valueOf(sorted.firstDoc), sorted.valueOf(sorted.lastDoc - 1)];
      this.widen(0, Math.min(first, last), Math.max(first, last));
      return sorted.end;
    });
    const level = this.levelOf(0);
    const atLevel = new Spans(scope);
    atLevel.ownerCount = this.binsByLevel.length;
    yield* inBlocks(scope.job, spans.count, (from, to) => {
      for (let i = from; i < to; i++) atLevel.add(spans.starts.values[i], spans.ends.values[i], level);
    });
    this.grouping.bins = this.binsByLevel[level];
    yield* collectSpans(this.inner, atLevel, scope);
  }

  /** Returns a bit for each level that some row's owner is at. */
  private widenBy({ count, positions, owners, owner, ownerCount }: Rows): number {
    const { values, starts } = this.grouping.reader;
    this.reserve(ownerCount);
    for (let row = 0; row < count; row++) {
      const position = positions ? positions[row] : row;
      const start = starts ? starts[position] : position;
      const end = starts ? starts[position + 1] : position + 1;
      if (start < end) this.widen(owners ? owners[row] : owner, values[start], values[end - 1]);
    }
    let usedLevels = 0;
    for (let row = 0; row < count; row++) usedLevels |= 1 << this.levelOf(owners ? owners[row] : owner);
    return usedLevels;
  }

  private chooseRows({ count, positions, owners, owner }: Rows, level: number): void {
    const { innerRows, levels, scope } = this;
    const chosen = (innerRows.positions = this.positions = withRoom(scope, this.positions, count));
    const chosenOwners = (innerRows.owners = this.owners = withRoom(scope, this.owners, count));
    let found = 0;
    for (let row = 0; row < count; row++) {
      const own = owners ? owners[row] : owner;
      chosen[found] = positions ? positions[row] : row;
      chosenOwners[found] = own * this.binsByLevel.length + level;
      found += Number(levels[own] === level);
    }
    innerRows.count = found;
  }

  private widen(owner: number, min: number, max: number): void {
    const { mins, maxes } = this;
    if (min >= mins[owner] && max <= maxes[owner]) return;
    mins[owner] = Math.min(mins[owner], min);
    maxes[owner] = Math.max(maxes[owner], max);
    this.moved[owner] = 1;
  }

  private levelOf(owner: number): number {
    const { levels, moved } = this;
    if (moved[owner] === 1) {
      const level = this.scales.levelFor(this.mins[owner], this.maxes[owner], levels[owner]);
      levels[owner] = Math.min(level, this.binsByLevel.length - 1);
      moved[owner] = 0;
    }
    return levels[owner];
  }

  private reserve(ownerCount: number): void {
    const { scope } = this;
    const { length } = this.levels;
    if (ownerCount <= length) return;
    this.levels = withRoom(scope, this.levels, ownerCount);
    this.moved = withRoom(scope, this.moved, ownerCount);
    this.mins = withRoom(scope, this.mins, ownerCount).fill(Infinity, length);
    this.maxes = withRoom(scope, this.maxes, ownerCount).fill(-Infinity, length);
  }
}
