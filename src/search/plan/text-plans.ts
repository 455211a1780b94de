import { ApiError } from '../../common/errors.ts';
import type { Field } from '../../index/mapping/field.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { analyzedDraft, type Target } from './analyzed-drafts.ts';
import { bestOfPlan } from './compound-plans.ts';
import { finishDraft, type Draft } from './draft.ts';
import { fuzzyPlan } from './fuzzy-plans.ts';
import { patternPlan } from './pattern-plans.ts';
import { noPositions, phrasePlan } from './phrase-plans.ts';
import { allDocs, noDocs, type Plan, type PlanContext } from './plan.ts';
import { analyzerOf } from './query-analysis.ts';
import { synonymPlan } from './synonym-plans.ts';
import type { TextSearch } from './text-search.ts';
import { searchedField, valuePlan, wrongFieldType } from './value-plans.ts';

export function* textPlan(context: PlanContext, name: string, search: TextSearch, weight: number): Task<Plan> {
  return finishText(context, yield* textDraft(context, name, search, weight), search, weight);
}

export function finishText(context: PlanContext, draft: Draft | undefined, search: TextSearch, weight: number): Plan {
  if (draft) return finishDraft(draft, search.minimumShouldMatch);
  return search.zeroTerms === 'all' ? allDocs(context, weight) : noDocs(context);
}

/** Undefined if the text has no terms. */
export function* textDraft(
  context: PlanContext,
  name: string,
  search: TextSearch,
  weight: number,
): Task<Draft | undefined> {
  const { kind, text } = search;
  const analyzer = analyzerOf(context, context.index.schema.field(name), search);
  try {
    const field = searchedField(context, name);
    if (!field) return noDocs(context);
    if (analyzer)
      return yield* analyzedDraft(context, fieldTarget(context, name, field, search, weight), analyzer, search);
    if (kind === 'phrase_prefix') throw wrongFieldType(field, 'phrase prefix');
    return yield* wordPlan(
      context,
      name,
      text,
      kind === 'bool_prefix' && field.family === 'keyword' && !field.spell,
      search,
      weight,
    );
  } catch (error) {
    return forgive(context, search, error);
  }
}

export function fieldTarget(
  context: PlanContext,
  name: string,
  field: Field,
  search: TextSearch,
  weight: number,
): Target {
  return {
    word: (word, isPrefix) => wordPlan(context, name, word, isPrefix, search, weight),
    *synonyms(words) {
      if (field.family === 'text') return yield* synonymPlan(context, field, words, weight);
      const plans: Plan[] = [];
      for (const word of words) plans.push(yield* valuePlan(context, name, word, weight));
      return bestOfPlan(plans, 0);
    },
    phrase(phrase) {
      if (field.family !== 'text') throw noPositions(name);
      return phrasePlan(context, field, phrase, weight);
    },
  };
}

function wordPlan(
  context: PlanContext,
  name: string,
  word: JsonScalar,
  isPrefix: boolean,
  { fuzzy }: TextSearch,
  weight: number,
): Task<Plan> {
  if (isPrefix) return patternPlan(context, name, { syntax: 'prefix', text: String(word) }, weight);
  return fuzzy ? fuzzyPlan(context, name, String(word), fuzzy, weight) : valuePlan(context, name, word, weight);
}

const ABOUT_A_VALUE = ['illegal_argument_exception', 'number_format_exception', 'parse_exception'];

/** In a lenient search, a value that does not suit its field matches nothing. Any other error is thrown again. */
export function forgive(context: PlanContext, { lenient }: TextSearch, error: unknown): Plan {
  if (lenient && error instanceof ApiError && ABOUT_A_VALUE.includes(error.type)) return noDocs(context);
  throw error;
}
