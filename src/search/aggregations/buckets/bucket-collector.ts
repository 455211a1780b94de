import type { Task } from '../../../runtime/job.ts';
import { allocate, withRoom } from '../../../runtime/memory.ts';
import type { Batch } from '../../match/batch.ts';
import type { PlanContext } from '../../plan/plan.ts';
import { Spans } from '../../spans/spans.ts';
import type { Children, Collector, PathCounts } from '../aggregator.ts';
import { collectSpans } from '../collect-spans.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { OwnedValues, type KeyFilter } from '../values/owned-values.ts';
import { Rows } from '../values/rows.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Bins } from './bins.ts';
import {
  countEach,
  countKeys,
  denseLayout,
  lookUp,
  lookUpBins,
  placeAndCount,
  type DenseLayout,
} from './bucket-layout.ts';
import { BucketTable } from './bucket-table.ts';
import { chunkOf, defer, DeferredRows, type Allowance, type Chunk, type Deferred } from './deferred-spans.ts';
import { splitSpans, type PieceVisitor } from './split-spans.ts';
import { WindowTally } from './window-tally.ts';

/** Buckets by number. Those with a count of 0 only hold a place. */
export interface BucketsPartial {
  readonly size: number;
  readonly owners: Int32Array;
  readonly keys: Float64Array;
  /** May end early, where the rest are 0. */
  readonly residuals: Float64Array;
  readonly counts: Int32Array | Float64Array;
  /** Undefined if they have seen no documents. */
  readonly children: readonly unknown[] | undefined;
  /** Documents of the buckets that `children` has not seen. */
  readonly deferred?: readonly Deferred[];
}

/** How one segment's documents are sorted into buckets. */
export interface Grouping<Partial> {
  readonly reader: ValueReader;
  /** Undefined if values are their own keys. */
  readonly bins?: Bins;
  /** Whether longs that round to the same double have buckets of their own. */
  readonly isExact?: boolean;
  readonly accepts?: KeyFilter;
  /** Gives keys a meaning outside the segment. */
  resolve(partial: BucketsPartial): Task<Partial>;
}

/** What the collectors of all an aggregation's segments have in common. */
export interface BucketRules {
  readonly children: Children;
  /** More buckets than this are refused. */
  readonly limit: number;
  /** Whether sub-aggregations may wait until it is known which buckets are shown. */
  readonly defers: boolean;
  /** Set if they may wait for the rows of batches too. At most `shown` of an owner's buckets are. */
  readonly deferredRows?: { readonly shown: number; readonly allowance: Allowance };
  readonly paths: PathCounts;
  readonly contexts: readonly PlanContext[];
}

export function* collectBuckets<Partial>(
  grouping: Grouping<Partial>,
  rules: BucketRules,
  scope: SegmentScope,
  ownerLimit: number,
): Task<Collector<Partial>> {
  const { children, limit } = rules;
  const dense = denseLayout(grouping.reader, grouping.bins, ownerLimit, scope.segment.docCount);
  const inner = children.isEmpty ? undefined : yield* children.collector(scope, dense?.size ?? Infinity);
  return new BucketCollector(grouping, dense ?? new BucketTable(scope, limit), inner, scope, rules);
}

const LEAST_KEYS_PER_SHOWN = 4;

class BucketCollector<Partial> implements Collector<Partial> {
  private counts: Int32Array;
  /** The key of all the batch's documents, or NaN. */
  private commonKey = NaN;
  private hasFedChildren = false;
  private keyBuffer = NO_DOUBLES;
  private bucketBuffer = NO_INTS;
  private readonly tally: WindowTally;
  private readonly keys: OwnedValues;
  private readonly childRows = new Rows();
  private readonly deferredChunks: Chunk[] = [];
  private readonly deferredRows: DeferredRows | undefined;
  private batch!: Batch;

  constructor(
    private readonly grouping: Grouping<Partial>,
    private readonly layout: DenseLayout | BucketTable,
    private readonly children: Collector<readonly unknown[]> | undefined,
    private readonly scope: SegmentScope,
    private readonly rules: BucketRules,
  ) {
    this.counts = allocate(scope, Int32Array, layout.size);
    this.tally = new WindowTally(scope);
    // Unwanted buckets cost nothing in a dense layout, which drops them at the end.
    this.keys = new OwnedValues(scope, true, layout instanceof BucketTable ? grouping.accepts : undefined);
    const { min, max } = grouping.reader;
    const wait = rules.deferredRows;
    const isWorthIt = wait && children?.looksUp && max - min > LEAST_KEYS_PER_SHOWN * wait.shown;
    this.deferredRows = isWorthIt ? new DeferredRows(wait.allowance, scope.segment.docCount, scope.job) : undefined;
  }

  get looksUp(): boolean {
    return this.layout instanceof BucketTable || (this.children?.looksUp ?? false);
  }

  prepare(batch: Batch, isUndivided: boolean): number {
    const { reader, bins } = this.grouping;
    if (reader.min > reader.max) return 0;
    this.batch = batch;
    this.commonKey = NaN;
    this.tally.size = 0;
    if (isUndivided && reader.peek(batch)) {
      const firstKey = bins ? bins.keyOf(reader.windowMin) : reader.windowMin;
      const lastKey = bins ? bins.keyOf(reader.windowMax) : reader.windowMax;
      if (firstKey === lastKey) this.commonKey = firstKey;
      else if (!this.children && this.tally.take(batch, reader, bins, firstKey, lastKey)) return 1;
    }
    if (!Number.isNaN(this.commonKey)) return 1 + (this.children?.prepare(batch, true) ?? 0);
    reader.load(batch);
    return reader.mostPerDoc * (1 + (this.children?.prepare(batch, false) ?? 0));
  }

  collect(rows: Rows): void {
    const { reader } = this.grouping;
    if (reader.min > reader.max) return;
    if (this.tally.size > 0) this.collectTally(rows);
    else if (Number.isNaN(this.commonKey)) this.collectEach(rows);
    else this.collectTogether(rows.count, rows.owner, this.commonKey);
    this.childRows.ownerCount = this.layout.size;
    if (this.childRows.count === 0 || this.deferredRows?.take(this.childRows, this.batch)) return;
    this.children?.collect(this.childRows);
    this.hasFedChildren = true;
  }

  takeSpans(spans: Spans): Task<void> | undefined {
    const { reader, bins } = this.grouping;
    const { scope, children, childRows, rules } = this;
    // Deferred spans outlive the segment's scope.
    const pieces = children && new Spans(rules.defers ? scope.job : scope);
    const visit: PieceVisitor = (start, end, owner, key) => {
      this.collectTogether(end - start, owner, key);
      if (childRows.count > 0) pieces?.add(start, end, childRows.owner);
    };
    const splitting = splitSpans(spans, reader, bins, visit, scope, rules.paths);
    return splitting && pieces ? this.passOn(splitting, pieces, children) : splitting;
  }

  private *passOn(splitting: Task<void>, pieces: Spans, children: Collector<unknown>): Task<void> {
    yield* splitting;
    pieces.ownerCount = this.layout.size;
    if (this.rules.defers) this.deferredChunks.push(chunkOf(pieces));
    else yield* collectSpans(children, pieces, this.scope);
    this.hasFedChildren ||= !this.rules.defers;
  }

  *finish(): Task<Partial> {
    const { layout, counts } = this;
    const chunks = [...this.deferredChunks, ...(this.deferredRows?.finish() ?? [])];
    const deferred = chunks.length > 0 ? [defer(chunks, this.scope, this.rules.contexts)] : undefined;
    const children = this.children && this.hasFedChildren ? yield* this.children.finish() : undefined;
    const { owners, keys, residuals } = layout instanceof BucketTable ? layout : yield* this.spellOut(layout);
    return yield* this.grouping.resolve({ size: layout.size, owners, keys, residuals, counts, children, deferred });
  }

  private collectTogether(count: number, owner: number, key: number): void {
    const { layout, childRows } = this;
    childRows.count = 0;
    if (this.grouping.accepts?.(key, 0) === false) return;
    const bucket =
      layout instanceof BucketTable
        ? layout.intern(owner, key, 0)
        : owner * layout.width + ((key - layout.firstKey) | 0);
    this.counts = withRoom(this.scope, this.counts, layout.size);
    this.counts[bucket] += count;
    childRows.count = count;
    childRows.positions = childRows.owners = undefined;
    childRows.owner = bucket;
  }

  private collectTally({ owner }: Rows): void {
    const { layout, counts: own } = this;
    const { size, firstKey, counts } = this.tally;
    if (layout instanceof BucketTable) {
      for (let i = 0; i < size; i++) if (counts[i] > 0) this.collectTogether(counts[i], owner, firstKey + i);
    } else {
      for (let i = 0, at = owner * layout.width + ((firstKey - layout.firstKey) | 0); i < size; i++)
        own[at++] += counts[i];
    }
  }

  private collectEach(rows: Rows): void {
    const { layout, childRows, scope } = this;
    const { reader, bins, isExact } = this.grouping;
    bins?.keysOf(reader.values, reader.count, (this.keyBuffer = withRoom(scope, this.keyBuffer, reader.count)));
    const keys = this.keys.join(
      rows,
      reader,
      bins ? this.keyBuffer : reader.values,
      isExact ? reader.residuals : undefined,
    );
    const buckets = (this.bucketBuffer = withRoom(scope, this.bucketBuffer, keys.count));
    if (layout instanceof BucketTable) {
      if (bins?.areNumbered && !keys.owners) lookUpBins(layout, keys, buckets);
      else lookUp(layout, keys, buckets);
      this.counts = withRoom(scope, this.counts, layout.size);
      countEach(buckets, keys.count, this.counts);
    } else if (this.children || keys.owners) {
      placeAndCount(layout, keys, buckets, this.counts);
    } else {
      countKeys(layout, keys, this.counts);
    }
    childRows.count = keys.count;
    childRows.positions = keys.positions;
    childRows.owners = buckets;
  }

  private *spellOut({
    firstKey,
    width,
    size,
  }: DenseLayout): Task<Pick<BucketsPartial, 'owners' | 'keys' | 'residuals'>> {
    const { counts, scope } = this;
    const { accepts } = this.grouping;
    const owners = allocate(scope, Int32Array, size);
    const keys = allocate(scope, Float64Array, size);
    yield* inBlocks(scope.job, size, (from, to) => {
      for (let bucket = from; bucket < to; bucket++) {
        if (counts[bucket] === 0) continue;
        owners[bucket] = bucket / width;
        keys[bucket] = firstKey + (bucket % width);
        if (accepts && !accepts(keys[bucket], 0)) counts[bucket] = 0;
      }
    });
    return { owners, keys, residuals: NO_DOUBLES };
  }
}
