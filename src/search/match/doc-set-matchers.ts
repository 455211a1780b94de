import { lowerBound } from '../../codec/lists.ts';
import { allocate, type Meter } from '../../runtime/memory.ts';
import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import { NO_NORM } from '../../segment/norms.ts';
import type { Records } from '../../segment/records.ts';
import type { Batch } from './batch.ts';
import { ConstantMatcher, docsInWindow } from './constant-matchers.ts';
import { Matcher, NO_MATCH } from './matcher.ts';

/** Documents that were worked out beforehand, as a bit for each. */
export class DocSet extends ConstantMatcher {
  cost = 0;
  readonly words: Int32Array;

  constructor(docCount: number, score: number, meter: Meter) {
    super(score);
    this.words = allocate(meter, Int32Array, Math.ceil(docCount / WINDOW_SIZE) * (WINDOW_SIZE / 32));
    this.isCountExact = true;
  }

  add(docs: Int32Array, count: number): void {
    const { words } = this;
    let added = 0;
    for (let i = 0; i < count; i++) {
      added += (~words[docs[i] >> 5] >>> docs[i]) & 1;
      words[docs[i] >> 5] |= 1 << docs[i];
    }
    this.cost = this.leastCount += added;
  }

  collect(window: number, batch: Batch): void {
    const docs = batch.clear();
    let found = 0;
    for (let first = window << WINDOW_SHIFT, end = first + WINDOW_SIZE; first < end; first += 32) {
      for (let bits = this.words[first >> 5]; bits !== 0; bits &= bits - 1)
        docs[found++] = first + 31 - Math.clz32(bits & -bits);
    }
    batch.scores.fill(this.score, 0, (batch.count = found));
  }

  override probe({ docs, count }: Batch, scores: Float64Array): void {
    for (let i = 0; i < count; i++) scores[i] = this.words[docs[i] >> 5] & (1 << docs[i]) ? this.score : NO_MATCH;
  }
}

/** Ascending documents that were found and scored beforehand. */
export class ScoredDocs extends Matcher {
  readonly cost: number;

  constructor(
    private readonly docs: Int32Array,
    private readonly scores: Float64Array,
  ) {
    super();
    this.cost = this.leastCount = docs.length;
    this.isCountExact = true;
  }

  override firstCandidate(from: number): number {
    const at = lowerBound(this.docs, 0, this.cost, from);
    return at < this.cost ? this.docs[at] : NO_MORE_DOCS;
  }

  collect(window: number, batch: Batch): void {
    const docs = batch.clear();
    const start = window << WINDOW_SHIFT;
    for (
      let at = lowerBound(this.docs, 0, this.cost, start);
      at < this.cost && this.docs[at] < start + WINDOW_SIZE;
      at++
    ) {
      docs[batch.count] = this.docs[at];
      batch.scores[batch.count++] = this.scores[at];
    }
  }
}

/** Documents that have a text field, even an empty one. */
export class HasNorm extends ConstantMatcher {
  readonly cost: number;

  constructor(
    private readonly norms: Records,
    score: number,
  ) {
    super(score);
    this.cost = norms.count;
  }

  collect(window: number, batch: Batch): void {
    const first = window << WINDOW_SHIFT;
    const address = this.norms.pin(first);
    const { bytes } = this.norms.file.arena;
    const docs = batch.clear();
    let found = 0;
    for (let i = 0, count = docsInWindow(window, this.cost); i < count; i++) {
      docs[found] = first + i;
      found += Number(bytes[address + i] !== NO_NORM);
    }
    batch.scores.fill(this.score, 0, (batch.count = found));
  }
}
