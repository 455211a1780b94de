import type { JsonObject } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Annotations } from '../inner-hits/annotations.ts';
import type { Batch } from '../match/batch.ts';
import type { PlanContext, Query } from '../plan/plan.ts';
import type { PlannerOptions } from '../queries/planner.ts';
import type { Rescore } from '../rescore.ts';
import type { Slice } from '../slice.ts';
import type { Spans } from '../spans/spans.ts';
import type { Output } from './output.ts';
import type { SegmentScope } from './segment-scope.ts';
import type { Rows } from './values/rows.ts';

// One aggregator serves all the buckets of its parent, which are its *owners* and are known to it by number alone.
// Each segment is collected by a tree of its own, with its own numbers, into a partial. Aggregators absorb partials,
// and export what they have absorbed in the same form, so segments and threads are merged by the same code.

/** The owner of the top-level aggregations. */
export const ROOT_OWNER = 0;
/** An owner that has no documents: a bucket that only fills a gap, or one that was left out. */
export const NO_BUCKET = -1;

/** A node of an aggregation tree, which is plain data. Its options are known to the file of its type alone. */
export interface AggregationNode {
  readonly name: string;
  readonly type: string;
  readonly options: unknown;
  readonly meta: JsonObject | undefined;
  readonly children: readonly AggregationNode[];
}

export interface AggregationType<Options> {
  readonly takesChildren: boolean;
  /** Needs no mapping. */
  parse(members: Members): Options;
  create(options: Options, scope: Scope): Aggregator;
}

export type AggregationTypes = Readonly<Record<string, AggregationType<unknown>>>;

/** How many documents an aggregation has taken in each way that spares looking at them one by one. */
export interface PathCounts {
  /** A run of a cluster key at a time. */
  runs: number;
  /** By searching a sort key for the boundaries of buckets. */
  search: number;
  /** From the minima, maxima and sums of blocks, and by kernels for parts of blocks. */
  summaries: number;
}

/** What aggregations that fetch hits, or look past the matches, need to know of their search. */
export interface SearchFacts {
  readonly query: Query;
  readonly plannerOptions: PlannerOptions;
  readonly annotations: Annotations | undefined;
  readonly rescores: readonly Rescore[];
  readonly totalAsInteger: boolean;
  readonly withNamedScores: boolean;
  readonly indexFilters?: ReadonlyMap<string, Query>;
  readonly slice: Slice | undefined;
  /** What an aggregation may spend to save time. */
  readonly spareBytes: number;
}

/** Where an aggregation stands in its search. */
export interface Scope {
  readonly name: string;
  readonly type: string;
  /** The types of the aggregations around it, outermost first. */
  readonly ancestors: readonly string[];
  /** The path of the nested objects that it is given, or undefined for whole documents. */
  readonly nestedPath: string | undefined;
  /** One for each index. */
  readonly contexts: readonly PlanContext[];
  readonly search: SearchFacts;
  readonly job: Job;
  readonly maxBuckets: number;
  /** Whether every owner will be in the response, so that too many buckets can be refused as they are collected. */
  readonly showsEveryOwner: boolean;
  /** For `profile`. */
  readonly paths: PathCounts;
  /** Has the search compute scores, which this aggregation reads from its batches. */
  askForScores(): void;
  /** `moved` is for children that are given other documents than their parent is. */
  createChildren(showsEveryBucket: boolean, moved?: Pick<Scope, 'nestedPath'>): Children;
}

/** What collects and merges: one aggregator, or several side by side. `Partial` is plain, columnar data. */
export interface Mergeable<Partial> {
  /** Whether it, or one inside it, reads the scores of its batches. */
  readonly needsScores?: boolean;
  /** Owners' numbers will be below `ownerLimit`, which is Infinity if that cannot be known yet. */
  collector(scope: SegmentScope, ownerLimit: number): Task<Collector<Partial>>;
  /** `owners` has, for each owner in the partial, its number here or `NO_BUCKET`. Those here are below `ownerCount`. */
  absorb(partial: Partial, owners: Int32Array, ownerCount: number): Task<void>;
  export(): Partial;
  /** Does what had to wait for the last partial. `Children` calls it once, before any result is read. */
  settle?(): Task<void>;
}

export interface Aggregator<Partial = unknown> extends Mergeable<Partial> {
  /** The prefix that `typed_keys` gives its name. */
  readonly typeName: string;
  /** Writes the members of one owner's result. An owner that was never absorbed has no documents. */
  render(owner: number, out: Output): Task<void> | undefined;
  /** Whether `render` will write no member at all. */
  isBlank?(owner: number): boolean;
  /** For histograms: `buckets` as it would be with only the empty bucket that follows the one with this key. */
  bucketAfter?(key: number): string;
  /** For those that buckets can be ordered by. `key` chooses among several values. */
  sortValue?(key: string | undefined): SortValue | undefined;
  /** Set if each owner has a single bucket. These are its sub-aggregations, which have the same owners. */
  readonly inner?: Children;
}

export type SortValue = (owner: number) => number;

export interface Children extends Mergeable<readonly unknown[]> {
  readonly isEmpty: boolean;
  /** How many documents an owner stands for. Set only where some may stand for several, by their `_doc_count`. */
  readonly weightOf: SortValue | undefined;
  named(name: string): Aggregator | undefined;
  /** Only the first call does anything. `render` makes it too. */
  settle(): Task<void>;
  /** Writes each child as a member, with `separator` before the first. */
  render(owner: number, out: Output, separator: string): Task<void>;
}

export interface Collector<Partial> {
  /** Whether it, or one inside it, has too many possible buckets to number them all, and so looks each one up. */
  readonly looksUp?: boolean;
  /** Set if it does better for seeing, before any is collected, some batches that its one owner is to get. A repeatable step. */
  readonly foresee?: ((batch: Batch) => void) | undefined;
  /**
   * Reads all that `collect` will need, as a repeatable step. `isUndivided` promises that `collect` will be given the
   * whole batch, for one owner. Returns the most values that one row can lead to, here and below.
   */
  prepare(batch: Batch, isUndivided: boolean): number;
  /** Reads no pages. Rows are in the order of their documents. A divided batch may come in several calls. */
  collect(rows: Rows): void;
  /**
   * Takes whole spans of documents without visiting each, if it can. See `collectSpans`, which makes up for its lack.
   * It may be called several times, each with spans that ascend.
   */
  takeSpans?(spans: Spans): Task<void> | undefined;
  finish(): Task<Partial>;
}
