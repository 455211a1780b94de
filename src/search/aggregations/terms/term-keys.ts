import type { JsonScalar } from '../../../json/value.ts';
import type { Task } from '../../../runtime/job.ts';
import type { BucketsPartial, Grouping } from '../buckets/bucket-collector.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { SourceOptions } from '../values/value-source.ts';

export interface TermsSource extends SourceOptions {
  readonly include: readonly JsonScalar[] | undefined;
  readonly exclude: readonly JsonScalar[] | undefined;
}

/** Term `i` is `[bounds[i], bounds[i + 1])` of the bytes. */
export interface TermList {
  readonly bytes: Uint8Array;
  readonly bounds: Int32Array;
}

export interface TermsPartial extends BucketsPartial {
  /** Where keys stand for text, they are indexes into this. */
  readonly terms?: TermList;
}

/** What differs between the terms of keywords and those of numbers. A key is a double and a residual. */
export interface TermKeys {
  readonly typeName: string;
  grouping(scope: SegmentScope): Task<Grouping<TermsPartial>>;
  /** Returns the key here for each of the partial's, or undefined if they are the same. It is charged to the job. */
  absorb(partial: TermsPartial): Task<Int32Array | undefined>;
  export(): TermList | undefined;
  /** Names each wanted key of a segment, whether a match has it or not. */
  listAll(scope: SegmentScope, visit: (key: number, residual: number) => void): Task<void>;
  compare(a: number, b: number): number;
  /** The members of a bucket that give its key. */
  render(key: number, residual: number): string;
}
