import { ApiError } from '../../common/errors.ts';
import type { Task } from '../../runtime/job.ts';
import type { Meter } from '../../runtime/memory.ts';
import type { Children } from './aggregator.ts';

const CHARACTERS_BETWEEN_BREAKS = 8192;

/** Takes one owner's sub-aggregations in place of the text. `openings` has each one's text up to its own results. */
type Diversion = (owner: number, openings: readonly string[], children: Children) => Task<void>;

/** The text of a response's aggregations, and the count of its buckets. */
export class Output {
  /** Set while results are kept apart for pipelines. */
  divert: Diversion | undefined;
  private bucketCount = 0;
  private joined = '';
  /** Joined a stretch at a time. Left as a chain of millions of strings, they would keep the collector busy. */
  private pieces: string[] = [];
  private pieceCharacters = 0;
  private sinceBreak = 0;

  constructor(
    private readonly meter: Meter,
    private readonly maxBuckets: number,
    readonly typedKeys: boolean,
  ) {}

  get text(): string {
    this.join();
    return this.joined;
  }

  set text(text: string) {
    this.join();
    this.joined = text;
  }

  write(piece: string): void {
    this.pieces.push(piece);
    this.sinceBreak += piece.length;
    if ((this.pieceCharacters += piece.length) >= CHARACTERS_BETWEEN_BREAKS) this.join();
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

  private join(): void {
    // The text is held here, and again while it is sent.
    this.meter.charge(3 * this.pieceCharacters);
    this.joined += this.pieces.join('');
    this.pieces = [];
    this.pieceCharacters = 0;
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
