import { ApiError } from '../../common/errors.ts';
import type { Task } from '../../runtime/job.ts';
import type { Meter } from '../../runtime/memory.ts';
import type { Children } from './aggregator.ts';

/** What the heap spends on joining a piece to a string, beside the piece's characters. */
const BYTES_PER_PIECE = 48;
const CHARACTERS_BETWEEN_BREAKS = 8192;

/** Takes one owner's sub-aggregations in place of the text. `openings` has each one's text up to its own results. */
type Diversion = (owner: number, openings: readonly string[], children: Children) => Task<void>;

/** The text of a response's aggregations, and the count of its buckets. */
export class Output {
  text = '';
  /** Set while results are kept apart for pipelines. */
  divert: Diversion | undefined;
  private bucketCount = 0;
  private sinceBreak = 0;

  constructor(
    private readonly meter: Meter,
    private readonly maxBuckets: number,
    readonly typedKeys: boolean,
  ) {}

  write(piece: string): void {
    this.meter.charge(BYTES_PER_PIECE + 2 * piece.length);
    this.text += piece;
    this.sinceBreak += piece.length;
  }

  /** Is called before the buckets are made. */
  countBuckets(count: number): void {
    this.bucketCount += count;
    if (this.bucketCount > this.maxBuckets) throw tooManyBuckets(this.maxBuckets, this.bucketCount);
  }

  /** Whether enough has been written to be worth a look at the clock. */
  isDueForBreak(): boolean {
    if (this.sinceBreak < CHARACTERS_BETWEEN_BREAKS) return false;
    this.sinceBreak = 0;
    return true;
  }
}

export function tooManyBuckets(limit: number, count: number): ApiError {
  return new ApiError(
    'too_many_buckets_exception',
    `Trying to create too many buckets. Must be less than or equal to: [${limit}] but was [${count}]. ` +
      'This limit can be set by changing the [search.max_buckets] cluster level setting.',
    { details: { max_buckets: limit } },
  );
}
