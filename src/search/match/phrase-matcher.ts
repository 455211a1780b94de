import type { Meter } from '../../runtime/memory.ts';
import type { Batch } from './batch.ts';
import { Conjunction } from './conjunction.ts';
import { Matcher, NO_FLOOR } from './matcher.ts';
import { countPhrasesInKernel, PlainPhraseCounter, type PhraseTerm } from './phrase-counters.ts';
import { aimScoring, TermMatcher, type TextScoring } from './term-matcher.ts';

/** Documents in which terms stand at given distances. */
export class PhraseMatcher extends Matcher {
  readonly cost: number;
  private readonly terms: readonly PhraseTerm[];
  private readonly allTerms: Matcher;
  /** A phrase is never more frequent than its rarest term, so that term bounds its score. */
  private readonly bound: Matcher;
  private plainCounter: PlainPhraseCounter | undefined = undefined;

  constructor(
    terms: readonly PhraseTerm[],
    private readonly weight: number,
    private readonly scoring: TextScoring | undefined,
    private readonly meter: Meter,
  ) {
    super();
    this.terms = terms.toSorted((a, b) => a.postings.docFreq - b.postings.docFreq);
    this.allTerms = new Conjunction(this.terms.map(({ postings }) => new TermMatcher(postings, 0, undefined)));
    this.bound = new TermMatcher(this.terms[0].postings, weight, scoring);
    this.cost = this.allTerms.cost;
  }

  override firstCandidate(from: number): number {
    return this.allTerms.firstCandidate(from);
  }

  override maxScore(window: number): number {
    return this.bound.maxScore(window);
  }

  collect(window: number, batch: Batch, floor: number): void {
    const { terms, allTerms } = this;
    allTerms.collect(window, batch, NO_FLOOR);
    if (batch.count === 0) return;
    if (!countPhrasesInKernel(batch, terms)) {
      allTerms.collect(window, batch, NO_FLOOR);
      (this.plainCounter ??= new PlainPhraseCounter(this.meter)).count(batch, terms);
    }
    if (batch.count === 0) return;
    const { docsAddress, scoresAddress, count, kernels } = batch;
    const freqs = terms[0].postings.arena.moreIntsAddress;
    aimScoring(batch, batch.firstDoc, this.weight, this.scoring);
    batch.count = kernels.appendPostings(docsAddress, freqs, count, floor, docsAddress, scoresAddress);
  }
}
