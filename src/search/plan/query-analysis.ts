import { ApiError, illegalArgument } from '../../common/errors.ts';
import { analysisOf } from '../../index/analysis/analysis.ts';
import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { Token } from '../../index/analysis/token.ts';
import type { Field } from '../../index/mapping/field.ts';
import type { PlanContext } from './plan.ts';
import type { TextSearch } from './text-search.ts';

/** Text is analyzed in one step. */
const MAX_TEXT_BYTES = 1024 * 1024;
const NO_SETTINGS = {};

export function checkTextLength(byteCount: number): void {
  if (byteCount > MAX_TEXT_BYTES)
    throw new ApiError('too_many_clauses', `the text of a query may be at most [${MAX_TEXT_BYTES}] bytes long`);
}

/** Each token but the first counts as a clause. */
export function analyze(context: PlanContext, analyzer: Analyzer, text: string): Token[] {
  checkTextLength(Buffer.byteLength(text));
  const tokens: Token[] = [];
  for (const token of analyzer.stream(text)) if (tokens.push(token) > 1) context.addClauses(1);
  return tokens;
}

export function namedAnalyzer({ index }: PlanContext, name: string): Analyzer {
  const analyzer = analysisOf(index.schema.settings).analyzer(name);
  if (!analyzer) throw illegalArgument(`analyzer [${name}] not found`);
  return analyzer;
}

/** Undefined if the text is taken as one value. */
export function analyzerOf(
  context: PlanContext,
  field: Field | undefined,
  { analyzer, kind }: TextSearch,
): Analyzer | undefined {
  if (analyzer !== undefined) return namedAnalyzer(context, analyzer);
  if (field?.family === 'text')
    return kind === 'phrase' || kind === 'phrase_prefix' ? field.phraseAnalyzer : field.searchAnalyzer;
  return field?.family === 'keyword' && field.splitsQueries
    ? analysisOf(NO_SETTINGS).analyzer('whitespace')
    : undefined;
}
