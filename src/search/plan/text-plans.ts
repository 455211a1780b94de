import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { finishDraft, joinDraft, type Draft } from './draft.ts';
import { fuzzyPlan } from './fuzzy-plans.ts';
import { loosePhrasePlan } from './loose-phrase-plans.ts';
import { patternPlan } from './pattern-plans.ts';
import { allDocs, noDocs, type Plan, type PlanContext } from './plan.ts';
import { analyze, analyzerOf } from './query-analysis.ts';
import { phrasePlan, termPlan } from './term-plans.ts';
import type { TextSearch } from './text-search.ts';
import { valueField, valuePlan, wrongFieldType } from './value-plans.ts';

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
  const { kind, slop, text } = search;
  const analyzer = analyzerOf(context, context.index.schema.field(name), search);
  try {
    const field = valueField(context, name, 'match');
    if (!field) return yield* valuePlan(context, name, text, weight);
    if (!analyzer) {
      if (kind === 'phrase_prefix') throw wrongFieldType(field, 'phrase prefix');
      return yield* wordPlan(context, name, text, kind === 'bool_prefix' && field.family === 'keyword', search, weight);
    }

    const terms = analyze(context, analyzer, String(text));
    if (terms.length === 0) return undefined;
    if (kind === 'phrase_prefix' || (kind === 'phrase' && terms.length > 1)) {
      if (field.family !== 'text')
        throw illegalArgument(`field:[${name}] was indexed without position data; cannot run PhraseQuery`);
      if (kind === 'phrase' && slop === 0) return yield* phrasePlan(context, field, terms, weight);
      const expansions = kind === 'phrase' ? undefined : search.maxExpansions;
      return yield* loosePhrasePlan(context, field, terms, { slop, expansions }, weight);
    }
    const plans: Plan[] = [];
    for (const { term, endsText } of terms) {
      const isPrefix = kind === 'bool_prefix' && endsText;
      plans.push(
        yield* field.family === 'text' && !isPrefix && !search.fuzzy
          ? termPlan(context, field, term, weight)
          : wordPlan(context, name, String(term), isPrefix, search, weight),
      );
    }
    return joinDraft(plans, search.operator);
  } catch (error) {
    return forgive(context, search, error);
  }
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
