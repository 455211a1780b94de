import type { Cell } from '../../../../index/mapping/fields/doc-values.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import type { Members } from '../../../../request/members.ts';
import type { Task } from '../../../../runtime/job.ts';
import type { Scope } from '../../aggregator.ts';
import { compareDoubles } from '../../buckets/bucket-order.ts';
import type { Comparator } from '../../buckets/select-first.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { SourceOptions } from '../../values/value-source.ts';
import type { SegmentKeys, TermKeys } from '../term-keys.ts';
import { ABSENT } from '../tuples/merged-tuples.ts';

/** A kind of source of a composite key. */
export interface SourceType<Options> {
  /** Reads its own options. */
  parse(members: Members): Options;
  /** `after` is its part of the last page's key, unless there is none or that is null. */
  create(options: Options, source: SourceOptions, after: JsonScalar | undefined, scope: Scope): SourceKeys;
}

export interface SourceKeys {
  /** Undefined if keys are plain numbers, which are the same in every segment. */
  readonly merged?: Pick<TermKeys, 'absorb' | 'export' | 'compare'>;
  open(scope: SegmentScope): Task<OpenSource>;
  json(key: number, residual: number): string;
}

export interface OpenSource extends Pick<SegmentKeys, 'reader' | 'isExact'>, Partial<Pick<SegmentKeys, 'resolve'>> {
  /** Where `after` lies among the segment's keys. */
  readonly after: Cell | undefined;
  /** The key of values that are in no bucket, not even that of missing ones. */
  readonly leftOut?: number;
  /** Undefined if keys are ordered as numbers are. */
  readonly compare?: Comparator;
}

export interface Direction {
  /** 1 for ascending keys, and -1 for descending ones. */
  readonly sign: number;
  /** -1 if the bucket of documents without a value comes first, 1 if it comes last, and 0 if there is none. */
  readonly absentSide: number;
}

/** The order of one part of the keys. */
export class PartOrder {
  readonly takesAbsent: boolean;

  constructor(
    private readonly direction: Direction,
    private readonly compareKeys: Comparator | undefined,
  ) {
    this.takesAbsent = direction.absentSide !== 0;
  }

  /** The other is a key and its residual, from `at` on in `cells`. */
  compare(key: number, residual: number, cells: Float64Array, at: number): number {
    const { sign, absentSide } = this.direction;
    const otherResidual = cells[at + 1];
    if (residual === ABSENT) return otherResidual === ABSENT ? 0 : absentSide;
    if (otherResidual === ABSENT) return -absentSide;
    const order = this.compareKeys ? this.compareKeys(key, cells[at]) : compareDoubles(key, cells[at]);
    return sign * (order || residual - otherResidual);
  }
}

/** Compares two of the tuples in `cells`. */
export function compareTuples(orders: readonly PartOrder[], cells: Float64Array, a: number, b: number): number {
  const stride = 2 * orders.length;
  for (let at = 0; at < stride; at += 2) {
    const order = orders[at >> 1].compare(cells[stride * a + at], cells[stride * a + at + 1], cells, stride * b + at);
    if (order !== 0) return order;
  }
  return 0;
}
