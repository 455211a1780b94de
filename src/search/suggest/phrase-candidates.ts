import { compareText } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { PlanContext } from '../plan/plan.ts';
import { findTerm } from '../plan/term-plans.ts';
import { TermCounts, type CountedWord } from './language-model.ts';
import { correctionsOf, docCountOf, readSpellingOptions, type SpellingOptions } from './spelling.ts';
import { namedAnalyzer, readPositive, suggestedField } from './suggester.ts';

export interface GeneratorOptions extends SpellingOptions {
  readonly field: string;
  readonly size: number;
  /** The analyzers through which a word passes before it is corrected, and its corrections after. */
  readonly preFilter: string | undefined;
  readonly postFilter: string | undefined;
}

/** A word that may stand at one place of a phrase. */
export interface Candidate extends CountedWord {
  /** How likely it is that the typed word was meant to be this one. */
  readonly likeness: number;
  /** By which too many candidates are thinned out. */
  readonly rank: number;
  readonly isTyped?: boolean;
}

export function parseGenerator(json: JsonObject): GeneratorOptions {
  const members = new Members(json, 'direct_generator', 'x_content_parse_exception');
  const field = members.string('field');
  const options = {
    ...readSpellingOptions(members),
    size: readPositive(members, 'size') ?? 5,
    preFilter: members.string('pre_filter'),
    postFilter: members.string('post_filter'),
  };
  members.finish();
  if (field === undefined) throw illegalArgument('Required [field]');
  return { ...options, field };
}

/** Finds what a word may be a misspelling of in one field. */
export class CandidateGenerator {
  readonly counts: TermCounts;

  constructor(
    private readonly context: PlanContext,
    private readonly options: GeneratorOptions,
    private readonly realWordLikelihood: number,
  ) {
    this.counts = new TermCounts(context, suggestedField(context.index, options.field).name);
  }

  /** `docFreq` is that of the word itself. */
  *draw(word: string, docFreq: number): Task<Candidate[]> {
    const { context, options, counts } = this;
    const typed = this.filter(word, options.preFilter).at(-1) ?? word;
    const least = Math.max(
      options.minCorrectionFrequency,
      options.mode === 'always' ? 0 : this.frequencyToBeat(docFreq),
    );
    const candidates: Candidate[] = [];
    const spelling = { ...options, minCorrectionFrequency: least };
    for (const { text: found, score } of yield* correctionsOf(context, counts.field, typed, options.size, spelling)) {
      const candidate = yield* this.candidate(found, score);
      for (const text of this.filter(found, options.postFilter))
        candidates.push(text === found ? candidate : { ...candidate, text, likeness: this.realWordLikelihood });
    }
    return candidates;
  }

  *candidate(text: string, likeness: number): Task<Candidate> {
    const count = yield* this.counts.of(text);
    const { tokenCount } = yield* this.counts.totals();
    return { text, count, likeness, rank: (likeness * (count + 1)) / (tokenCount + 1) };
  }

  *docFreqOf(word: string): Task<number> {
    const term = this.filter(word, this.options.preFilter).at(-1) ?? word;
    return (yield* findTerm(this.context, this.counts.field, Buffer.from(term))).docFreq;
  }

  /** The more common a word is, the more common yet must one be that replaces it. */
  private frequencyToBeat(docFreq: number): number {
    const { minCorrectionFrequency: least } = this.options;
    const plateau = Math.trunc(least >= 1 ? least : least * docCountOf(this.context));
    return docFreq > plateau ? Math.round(docFreq * Math.log10(docFreq - plateau) * (2 / Math.log10(5)) + 1) : 0;
  }

  private filter(word: string, analyzer: string | undefined): string[] {
    if (analyzer === undefined) return [word];
    return Array.from(namedAnalyzer(this.context.index, analyzer).tokenize(word), ({ text }) => text);
  }
}

/** Each text once, as the last generator has it, best first. */
export function distinctCandidates(candidates: readonly Candidate[]): Candidate[] {
  const byText = new Map(candidates.map((candidate) => [candidate.text, candidate]));
  return [...byText.values()].sort((a, b) => b.rank - a.rank || compareText(a.text, b.text));
}
