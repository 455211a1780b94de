import { ApiError, illegalArgument } from '../../common/errors.ts';
import { findAnalyzer, type Analyzer } from '../../index/analysis/analyzers.ts';
import { Tokens } from '../../index/analysis/tokens.ts';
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

const tokens = new Tokens();

export function checkTextLength(byteCount: number): void {
  if (byteCount > MAX_TEXT_BYTES)
    throw new ApiError('too_many_clauses', `the text of a query may be at most [${MAX_TEXT_BYTES}] bytes long`);
}

export function analyze(context: PlanContext, analyzer: Analyzer, text: string): QueryTerm[] {
  const bytes = Buffer.from(text);
  checkTextLength(bytes.length);
  analyzer.analyze(bytes, 0, bytes.length, tokens);
  context.addClauses(tokens.count - 1);
  const terms = [];
  for (let i = 0; i < tokens.count; i++) {
    terms.push({
      term: Buffer.from(tokens.bytes.subarray(tokens.startOf(i), tokens.ends[i])),
      position: tokens.positions[i],
      endsText: tokens.endOffsets[i] === bytes.length,
    });
  }
  return terms;
}

/** Undefined if the text is taken as one value. */
export function analyzerOf(field: Field | undefined, { analyzer: name, kind }: TextSearch): Analyzer | undefined {
  if (name === undefined) {
    if (field?.family !== 'text') return undefined;
    return kind === 'phrase' || kind === 'phrase_prefix' ? field.phraseAnalyzer : field.searchAnalyzer;
  }
  const analyzer = findAnalyzer(name);
  if (!analyzer) throw illegalArgument(`analyzer [${name}] not found`);
  return analyzer;
}

const CAPITAL = Buffer.from('Q');

/** Gives a pattern, which cannot be split into words, the case that an analyzer gives its terms. */
export function normalize(analyzer: Analyzer | undefined, text: string): string {
  if (!analyzer) return text;
  analyzer.analyze(CAPITAL, 0, CAPITAL.length, tokens);
  if (tokens.count === 0 || tokens.text(0) !== 'q') return text;
  return Array.from(text, (char) => Array.from(char.toLowerCase())[0]).join('');
}
