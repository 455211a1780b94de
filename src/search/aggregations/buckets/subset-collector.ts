import type { Task } from '../../../runtime/job.ts';
import { allocate, withRoom } from '../../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../../segment/format.ts';
import type { Batch } from '../../match/batch.ts';
import { Spans } from '../../spans/spans.ts';
import type { Collector } from '../aggregator.ts';
import { collectSpans } from '../collect-spans.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { Rows } from '../values/rows.ts';
import type { BucketRules, BucketsPartial } from './bucket-collector.ts';
import { countEach, MOST_DENSE_BUCKETS } from './bucket-layout.ts';
import { BucketTable } from './bucket-table.ts';

/** A set of a batch's documents has a bit for each position, in this many words. Bits past the batch's end are 0. */
export const WORDS_PER_SET = WINDOW_SIZE / 32;

/** Sets of documents that may overlap. Their numbers are the keys of their buckets. */
export interface Subsets {
  readonly count: number;
  /** A repeatable step. */
  load(batch: Batch): void;
  /** The result holds until the next call. */
  bitsOf(subset: number): Int32Array;
  /** Throws if the sets could not be worked out for some row. */
  check?(rows: Rows): void;
  /** Lists all the documents of the only set, if that can be done without visiting them. */
  readonly spans?: Task<Spans>;
}

/** Testing a row for this many sets costs about as much as collecting one value. */
const TESTS_PER_VALUE = 8;

/** With a single set, each bucket has its owner's number. */
export function* collectSubsets(
  subsets: Subsets,
  { children, limit, paths }: Pick<BucketRules, 'children' | 'limit' | 'paths'>,
  scope: SegmentScope,
  ownerLimit: number,
): Task<Collector<BucketsPartial>> {
  const size = subsets.count * ownerLimit;
  const table = subsets.count === 1 || size <= MOST_DENSE_BUCKETS ? undefined : new BucketTable(scope, limit);
  const inner = children.isEmpty ? undefined : yield* children.collector(scope, table ? Infinity : size);
  return new SubsetCollector(subsets, table, inner, scope, paths);
}

class SubsetCollector implements Collector<BucketsPartial> {
  private size = 0;
  private counts = NO_INTS;
  private isEmpty = false;
  private isWhole = false;
  private positions = NO_INTS;
  private owners = NO_INTS;
  private readonly childRows = new Rows();

  /** Without a table, a bucket's number is `owner * subsets.count + subset`. */
  constructor(
    private readonly subsets: Subsets,
    private readonly table: BucketTable | undefined,
    private readonly children: Collector<readonly unknown[]> | undefined,
    private readonly scope: SegmentScope,
    private readonly paths: BucketRules['paths'],
  ) {}

  prepare(batch: Batch, isUndivided: boolean): number {
    const { subsets, children } = this;
    subsets.load(batch);
    const onlyCount = subsets.count === 1 ? countBits(subsets.bitsOf(0)) : NaN;
    this.isEmpty = onlyCount === 0;
    this.isWhole = onlyCount === batch.count;
    const below = this.isEmpty || !children ? 0 : children.prepare(batch, isUndivided && this.isWhole);
    return subsets.count * (1 / TESTS_PER_VALUE + below);
  }

  collect(rows: Rows): void {
    const { subsets, children, childRows, scope } = this;
    subsets.check?.(rows);
    if (this.isEmpty) return;
    this.positions = withRoom(scope, this.positions, rows.count);
    if (rows.owners) this.owners = withRoom(scope, this.owners, rows.count);
    for (let subset = 0; subset < subsets.count; subset++) {
      this.choose(rows, subsets.bitsOf(subset));
      if (childRows.count === 0) continue;
      this.place(rows, subset);
      children?.collect(childRows);
    }
  }

  takeSpans(spans: Spans): Task<void> | undefined {
    return this.subsets.spans && this.intersect(spans, this.subsets.spans);
  }

  *finish(): Task<BucketsPartial> {
    const { size, counts, table, scope } = this;
    const children = this.children && (yield* this.children.finish());
    const { owners, keys } = table ?? {
      owners: allocate(scope, Int32Array, size),
      keys: allocate(scope, Float64Array, size),
    };
    const width = this.subsets.count;
    yield* inBlocks(scope.job, table ? 0 : size, (from, to) => {
      for (let bucket = from; bucket < to; bucket++) {
        owners[bucket] = bucket / width;
        keys[bucket] = bucket % width;
      }
    });
    return { size, owners, keys, residuals: NO_DOUBLES, counts, children };
  }

  /** Makes `childRows` the rows that are in a set. */
  private choose({ count, positions, owners }: Rows, bits: Int32Array): void {
    const { childRows, positions: chosen, owners: chosenOwners } = this;
    childRows.positions = this.isWhole ? positions : chosen;
    childRows.owners = owners && chosenOwners;
    if (this.isWhole) {
      childRows.count = count;
      if (owners) chosenOwners.set(owners.subarray(0, count));
    } else if (!positions && !owners) {
      childRows.count = this.children ? listBits(bits, chosen) : countBits(bits);
    } else {
      let found = 0;
      for (let row = 0; row < count; row++) {
        const position = (chosen[found] = positions ? positions[row] : row);
        if (owners) chosenOwners[found] = owners[row];
        found += (bits[position >> 5] >>> position) & 1;
      }
      childRows.count = found;
    }
  }

  /** Turns the owners of `childRows` into buckets, and counts them. */
  private place({ owner, ownerCount }: Rows, subset: number): void {
    const { childRows, table } = this;
    const { count, owners } = childRows;
    const width = this.subsets.count;
    if (!owners) childRows.owner = table ? table.intern(owner, subset, 0) : owner * width + subset;
    else if (table) for (let i = 0; i < count; i++) owners[i] = table.intern(owners[i], subset, 0);
    else if (width > 1) for (let i = 0; i < count; i++) owners[i] = owners[i] * width + subset;
    childRows.ownerCount = this.reserve(table?.size ?? ownerCount * width);
    if (owners) countEach(owners, count, this.counts);
    else this.counts[childRows.owner] += count;
  }

  private reserve(size: number): number {
    this.counts = withRoom(this.scope, this.counts, size);
    return (this.size = Math.max(this.size, size));
  }

  private *intersect(spans: Spans, finding: Task<Spans>): Task<void> {
    const { scope, children } = this;
    const found = yield* finding;
    const [starts, ends] = [found.starts.values, found.ends.values];
    const common = new Spans(scope);
    common.ownerCount = this.reserve(spans.ownerCount);
    this.paths.search += spans.docCount;
    let at = 0;
    yield* spans.consume(scope.job, (start, limit, owner) => {
      while (at < found.count && ends[at] <= start) at++;
      if (at === found.count || starts[at] >= limit) return limit;
      const [from, to] = [Math.max(start, starts[at]), Math.min(limit, ends[at])];
      common.add(from, to, owner);
      this.counts[owner] += to - from;
      return to;
    });
    if (children && common.count > 0) yield* collectSpans(children, common, scope);
  }
}

/** Sets the bits of the positions below `count` that are clear, and clears the others. */
export function invertBits(bits: Int32Array, count: number): void {
  for (let at = 0; at < count >> 5; at++) bits[at] = ~bits[at];
  if (count & 31) bits[count >> 5] ^= -1 >>> (32 - (count & 31));
}

function countBits(bits: Int32Array): number {
  let count = 0;
  for (let at = 0; at < WORDS_PER_SET; at++) {
    const pairs = bits[at] - ((bits[at] >>> 1) & 0x55555555);
    const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    count += Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

function listBits(bits: Int32Array, positions: Int32Array): number {
  let count = 0;
  for (let at = 0; at < WORDS_PER_SET; at++)
    for (let word = bits[at]; word !== 0; word &= word - 1)
      positions[count++] = 32 * at + 31 - Math.clz32(word & -word);
  return count;
}
