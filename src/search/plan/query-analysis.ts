import { ApiError, illegalArgument } from '../../common/errors.ts';
import { analysisOf } from '../../index/analysis/analysis.ts';
import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { Field } from '../../index/mapping/field.ts';
import type { PlanContext } from './plan.ts';
import type { PositionedTerm } from './term-plans.ts';
import type { TextSearch } from './text-search.ts';

export interface QueryTerm extends PositionedTerm {
  /** Whether nothing follows it in the text, so that it may be a word that is still being typed. */
  readonly endsText: boolean;
}

/** Text is analyzed in one step, before its terms can be counted. */
const MAX_TEXT_BYTES = 1024 * 1024;

export function checkTextLength(byteCount: number): void {
  if (byteCount > MAX_TEXT_BYTES)
    throw new ApiError('too_many_clauses', `the text of a query may be at most [${MAX_TEXT_BYTES}] bytes long`);
}

export function analyze(context: PlanContext, analyzer: Analyzer, text: string): QueryTerm[] {
  checkTextLength(Buffer.byteLength(text));
  const terms = [];
  for (const { text: term, position, end } of analyzer.tokenize(text)) {
    if (terms.length > 0) context.addClauses(1);
    terms.push({ term: Buffer.from(term), position, endsText: end === text.length });
  }
  return terms;
}

/** Undefined if the text is taken as one value. */
export function analyzerOf(context: PlanContext, field: Field | undefined, { analyzer: name, kind }: TextSearch): Analyzer | undefined {
  if (name === undefined) {
    if (field?.family !== 'text') return undefined;
    return kind === 'phrase' || kind === 'phrase_prefix' ? field.phraseAnalyzer : field.searchAnalyzer;
  }
  const analyzer = analysisOf(context.index.schema.settings).analyzer(name);
  if (!analyzer) throw illegalArgument(`analyzer [${name}] not found`);
  return analyzer;
}

