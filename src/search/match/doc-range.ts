import { lowerBound } from '../../codec/lists.ts';
import { NO_MORE_DOCS } from '../../segment/format.ts';
import { NO_MATCH, type Matcher } from './matcher.ts';
import { Rescored } from './rescored.ts';

/** Another matcher's documents in `[from, to)`. */
export class DocRange extends Rescored {
  constructor(
    inner: Matcher,
    private readonly from: number,
    private readonly to: number,
  ) {
    super(
      inner,
      ({ docs, scores, count }) => {
        scores.fill(NO_MATCH, 0, lowerBound(docs, 0, count, from));
        scores.fill(NO_MATCH, lowerBound(docs, 0, count, to), count);
      },
      1,
    );
  }

  override firstCandidate(from: number): number {
    const candidate = from < this.to ? super.firstCandidate(Math.max(from, this.from)) : NO_MORE_DOCS;
    return candidate < this.to ? candidate : NO_MORE_DOCS;
  }
}
