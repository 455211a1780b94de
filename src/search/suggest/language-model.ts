import { illegalArgument } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { Freqs } from '../../segment/postings.ts';
import type { PlanContext } from '../plan/plan.ts';
import { fieldTotals, findTerm } from '../plan/term-plans.ts';
import { docCountOf } from './spelling.ts';
import { readNonNegative } from './suggester.ts';

/** What a sequence of words that a field lacks is given. */
export type Smoothing =
  | { readonly kind: 'stupid_backoff'; readonly discount: number }
  | { readonly kind: 'laplace'; readonly alpha: number }
  | { readonly kind: 'linear'; readonly lambdas: readonly number[] };

const DISCOUNT = 0.4;
const BYTES_PER_COUNT = 150;
/** Keeps a ratio finite. */
const TINY = 1e-11;

export function parseSmoothing(json: JsonObject | undefined): Smoothing {
  if (!json) return { kind: 'stupid_backoff', discount: Math.fround(DISCOUNT) };
  const [name, second] = Object.keys(json);
  if (name === undefined || second !== undefined) throw illegalArgument('[smoothing] must name one model');
  const members = new Members(json[name], name);
  const smoothing = readSmoothing(name, members);
  members.finish();
  return smoothing;
}

function readSmoothing(kind: string, members: Members): Smoothing {
  if (kind === 'stupid_backoff') return { kind, discount: readNonNegative(members, 'discount') ?? DISCOUNT };
  if (kind === 'laplace') return { kind, alpha: readNonNegative(members, 'alpha') ?? 0.5 };
  if (kind !== 'linear' && kind !== 'linear_interpolation')
    throw illegalArgument(`suggester[phrase] doesn't support object field [${kind}]`);
  const lambdas = ['unigram', 'bigram', 'trigram'].map((gram) => readNonNegative(members, `${gram}_lambda`) ?? 0);
  if (Math.abs(lambdas[0] + lambdas[1] + lambdas[2] - 1) > 0.001)
    throw illegalArgument('linear smoothing lambdas must sum to 1');
  return { kind: 'linear', lambdas };
}

/** How often the terms of a field occur. */
export class TermCounts {
  private readonly known = new Map<string, number>();

  constructor(
    private readonly context: PlanContext,
    readonly field: string,
  ) {}

  *of(term: string): Task<number> {
    const { job } = this.context;
    let count = this.known.get(term);
    if (count !== undefined) return count;
    count = 0;
    for (const postings of (yield* findTerm(this.context, this.field, Buffer.from(term))).postings.values()) {
      if (!postings.hasPositions) count += postings.docFreq;
      for (let block = 0; postings.hasPositions && block < postings.blockCount; block++)
        count += yield* job.once(() => postings.freqs[postings.decode(block, Freqs.RunningSums) - 1]);
    }
    job.charge(BYTES_PER_COUNT + 2 * term.length);
    this.known.set(term, count);
    return count;
  }

  /** All occurrences, and the different terms. As in Lucene, the documents stand in for those of several segments. */
  totals(): Task<{ tokenCount: number; termCount: number }> {
    const { index, job } = this.context;
    return job.once(() => ({
      tokenCount: fieldTotals(index, this.field).tokenCount,
      termCount:
        index.segments.length === 1
          ? (index.segments[0].terms(this.field)?.info.termCount ?? 0)
          : docCountOf(this.context),
    }));
  }
}

export interface CountedWord {
  readonly text: string;
  readonly count: number;
}

/** Says how likely a word is after up to two others, from the counts of a field's shingles. */
export class LanguageModel {
  constructor(
    private readonly counts: TermCounts,
    private readonly totals: { readonly tokenCount: number; readonly termCount: number },
    private readonly smoothing: Smoothing,
    private readonly separator: string,
  ) {}

  *likelihood(words: readonly CountedWord[]): Task<number> {
    const { smoothing } = this;
    const { tokenCount, termCount } = this.totals;
    const ofLast = (length: number): Task<number> =>
      this.counts.of(
        words
          .slice(-length)
          .map(({ text }) => text)
          .join(this.separator),
      );
    const one = yield* ofLast(1);
    const two = words.length > 1 ? yield* ofLast(2) : 0;
    const three = words.length > 2 ? yield* ofLast(3) : 0;
    const previous = words.at(-2)?.count ?? 0;
    if (smoothing.kind === 'laplace') {
      const [count, among] = [
        [one, tokenCount],
        [two, previous],
        [three, two],
      ][words.length - 1];
      return (smoothing.alpha + count) / (among + smoothing.alpha * termCount);
    }
    const alone = (1 + one) / (tokenCount + termCount);
    if (words.length === 1) return alone;
    if (smoothing.kind === 'linear') {
      const [unigram, bigram, trigram] = smoothing.lambdas;
      return unigram * alone + bigram * (two / (0.5 + previous)) + trigram * (three / (1 + two));
    }
    if (two === 0) return smoothing.discount * alone;
    if (three > 0) return three / (two + TINY);
    return (words.length === 2 ? 1 : smoothing.discount) * (two / (previous + TINY));
  }
}
