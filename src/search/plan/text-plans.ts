import { ApiError, illegalArgument } from '../../common/errors.ts';
import { findAnalyzer, type Analyzer } from '../../index/analysis/analyzers.ts';
import { Tokens } from '../../index/analysis/tokens.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { boolPlan } from './compound-plans.ts';
import { resolveMinimumShouldMatch, readMinimumShouldMatch } from './minimum-should-match.ts';
import { allDocs, noDocs, type Plan, type PlanContext } from './plan.ts';
import { phrasePlan, termPlan, type PositionedTerm } from './term-plans.ts';
import { valueField, valuePlan } from './value-plans.ts';

/** What `match`, `match_phrase` and `multi_match` have in common: text to analyze, and how its terms combine. */
export interface TextSearch {
  readonly text: JsonScalar;
  readonly isPhrase: boolean;
  readonly analyzer: string | undefined;
  readonly operator: 'and' | 'or';
  readonly minimumShouldMatch: string | undefined;
  readonly zeroTerms: 'none' | 'all';
  /** Whether a value that does not suit a field matches nothing, rather than being an error. */
  readonly lenient: boolean;
}

export function readPhraseOptions(members: Members, text: JsonScalar): TextSearch {
  if (members.integer('slop')) throw illegalArgument(`[slop] in [${members.owner}] is not supported by Ballast`);
  return {
    text,
    isPhrase: true,
    analyzer: members.string('analyzer'),
    operator: 'or',
    minimumShouldMatch: undefined,
    zeroTerms: members.choice('zero_terms_query', ['none', 'all'], 'parsing_exception') ?? 'none',
    lenient: false,
  };
}

export function readMatchOptions(members: Members, text: JsonScalar): TextSearch {
  // These only matter together with fuzziness or synonyms, which are refused.
  for (const name of ['prefix_length', 'max_expansions']) members.integer(name);
  for (const name of ['fuzzy_transpositions', 'auto_generate_synonyms_phrase_query']) members.boolean(name);
  return {
    ...readPhraseOptions(members, text),
    isPhrase: false,
    operator: members.choice('operator', ['and', 'or']) ?? 'or',
    minimumShouldMatch: readMinimumShouldMatch(members),
    lenient: members.boolean('lenient') ?? false,
  };
}

export function* textPlan(context: PlanContext, name: string, search: TextSearch, weight: number): Task<Plan> {
  const chosenAnalyzer = search.analyzer === undefined ? undefined : analyzerNamed(search.analyzer);
  try {
    const field = valueField(context, name, 'match');
    const analyzer =
      chosenAnalyzer ??
      (field?.family !== 'text' ? undefined : search.isPhrase ? field.phraseAnalyzer : field.searchAnalyzer);
    if (!field || !analyzer) return yield* valuePlan(context, name, search.text, weight);

    const terms = analyze(context, analyzer, String(search.text));
    if (terms.length === 0) return search.zeroTerms === 'all' ? allDocs(context, weight) : noDocs(context);
    if (search.isPhrase && terms.length > 1) {
      if (field.family === 'text') return yield* phrasePlan(context, field, terms, weight);
      throw illegalArgument(`field:[${name}] was indexed without position data; cannot run PhraseQuery`);
    }
    const plans: Plan[] = [];
    for (const { term } of terms) {
      plans.push(
        yield* field.family === 'text'
          ? termPlan(context, field, term, weight)
          : valuePlan(context, name, String(term), weight),
      );
    }
    if (plans.length === 1) return plans[0];
    if (search.operator === 'and') {
      return boolPlan({ required: plans, minimumMatches: resolveMinimumShouldMatch(search.minimumShouldMatch, 0) });
    }
    return boolPlan({
      optional: plans,
      minimumMatches: resolveMinimumShouldMatch(search.minimumShouldMatch, plans.length),
    });
  } catch (error) {
    if (search.lenient && isAboutValue(error)) return noDocs(context);
    throw error;
  }
}

/** Text is analyzed in one step, before its terms can be counted. */
const MAX_TEXT_BYTES = 1024 * 1024;

const tokens = new Tokens();

function analyze(context: PlanContext, analyzer: Analyzer, text: string): (PositionedTerm & { term: Buffer })[] {
  const bytes = Buffer.from(text);
  if (bytes.length > MAX_TEXT_BYTES)
    throw new ApiError('too_many_clauses', `the text of a query may be at most [${MAX_TEXT_BYTES}] bytes long`);
  analyzer.analyze(bytes, 0, bytes.length, tokens);
  context.addClauses(tokens.count - 1);
  const terms = [];
  for (let i = 0; i < tokens.count; i++) {
    terms.push({
      term: Buffer.from(tokens.bytes.subarray(tokens.startOf(i), tokens.ends[i])),
      position: tokens.positions[i],
    });
  }
  return terms;
}

function analyzerNamed(name: string): Analyzer {
  const analyzer = findAnalyzer(name);
  if (!analyzer) throw illegalArgument(`analyzer [${name}] not found`);
  return analyzer;
}

function isAboutValue(error: unknown): boolean {
  return (
    error instanceof ApiError &&
    ['illegal_argument_exception', 'number_format_exception', 'parse_exception'].includes(error.type)
  );
}
