import type { Job, Task } from '../../runtime/job.ts';
import { Freqs, type Postings } from '../../segment/postings.ts';
import type { Segment } from '../../segment/segment.ts';
import type { TermDictionary } from '../../segment/term-dictionary.ts';
import { matchColumn } from '../match/column-matcher.ts';
import { ConstantScore } from '../match/constant-matchers.ts';
import { ANY_SUMMED } from '../match/disjunction.ts';
import { DocSet } from '../match/doc-set-matchers.ts';
import type { Matcher } from '../match/matcher.ts';
import { TermMatcher } from '../match/term-matcher.ts';
import { ValueRanges } from '../match/value-ranges.ts';
import { combine } from './compound-plans.ts';
import type { Plan, PlanContext } from './plan.ts';

/** Up to this many terms are matched lazily, side by side. More are cheaper to turn into a bit set at once. */
const FEW_TERMS = 16;
const BLOCKS_PER_STEP = 64;

export interface TermBound {
  readonly term: Uint8Array;
  readonly inclusive: boolean;
}

/** A missing bound leaves that side open. */
export type TermRange = readonly [lower: TermBound | undefined, upper: TermBound | undefined];

/** Documents that have any of some terms, all with one score. */
export function termSetPlan(context: PlanContext, field: string, terms: readonly Uint8Array[], score: number): Plan {
  const { job } = context;
  const plan: Plan = {
    *matcher(segment) {
      const dictionary = yield* job.once(() => segment.terms(field));
      if (!dictionary) return undefined;
      const union = new TermUnion(segment, score, job);
      for (const term of terms) yield* union.add(yield* job.once(() => dictionary.postingsOf(term)));
      return union.matcher();
    },
  };
  context.observer?.leaf(plan, { kind: 'set', field, terms, weight: score });
  return plan;
}

/** Documents that have a term in any of some ranges, all with one score. */
export function termRangesPlan(context: PlanContext, field: string, ranges: readonly TermRange[], score: number): Plan {
  const { job } = context;
  const plan: Plan = {
    *matcher(segment) {
      const { terms, column } = (yield* job.once(() => segment.fields.get(field))) ?? {};
      if (!terms) return undefined;
      const spans: [first: number, last: number][] = [];
      let count = 0;
      for (const range of ranges) {
        const [first, end] = yield* job.once(() => ordinalsIn(terms, range));
        spans.push([first, end - 1]);
        count += Math.max(0, end - first);
      }
      if (column && count > FEW_TERMS) return matchColumn(segment, column, new ValueRanges(spans), score, job);
      const union = new TermUnion(segment, score, job);
      const cursor = terms.cursor();
      for (const [first, last] of spans) {
        for (let ordinal = first; ordinal <= last; ordinal++) {
          yield* job.once(() => cursor.seekOrdinal(ordinal));
          yield* union.add(cursor.postings());
        }
      }
      return union.matcher();
    },
  };
  const [lower, upper] = ranges[0];
  if (ranges.length === 1) context.observer?.leaf(plan, { kind: 'range', field, lower, upper, weight: score });
  return plan;
}

/** The terms that start with some text. No byte of UTF-8 is 0xff. */
export function prefixRange(prefix: string): TermRange {
  const term = Buffer.from(prefix);
  return [
    { term, inclusive: true },
    { term: Buffer.concat([term, Buffer.of(0xff)]), inclusive: false },
  ];
}

/** A repeatable step. */
export function ordinalsIn(terms: TermDictionary, [lower, upper]: TermRange): readonly [first: number, end: number] {
  return [
    lower ? termsBefore(terms, lower.term, !lower.inclusive) : 0,
    upper ? termsBefore(terms, upper.term, upper.inclusive) : terms.info.termCount,
  ];
}

function termsBefore(dictionary: TermDictionary, term: Uint8Array, countingItself: boolean): number {
  const cursor = dictionary.cursor();
  const exists = cursor.seekExact(term, 0, term.length);
  return cursor.ordinal + (exists && countingItself ? 1 : 0);
}

/** Gathers the documents of any number of terms. */
export class TermUnion {
  private readonly few: Postings[] = [];
  private many: DocSet | undefined;

  constructor(
    private readonly segment: Segment,
    private readonly score: number,
    private readonly job: Job,
  ) {}

  *add(postings: Postings | undefined): Task<void> {
    if (postings) this.few.push(postings);
    if (!this.many && this.few.length <= FEW_TERMS) return;
    const many = (this.many ??= new DocSet(this.segment.docCount, this.score, this.job));
    for (const each of this.few.splice(0)) {
      let block = 0;
      yield* this.job.repeat(() => {
        for (const end = Math.min(block + BLOCKS_PER_STEP, each.blockCount); block < end; block++) {
          many.add(each.docs, each.decode(block, Freqs.None));
        }
        return block < each.blockCount;
      });
    }
  }

  matcher(): Matcher | undefined {
    const union = combine(
      this.few.map((postings) => new TermMatcher(postings, 0, undefined)),
      ANY_SUMMED,
    );
    return this.many ?? (union && new ConstantScore(union, this.score));
  }
}
