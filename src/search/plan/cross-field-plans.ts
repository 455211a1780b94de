import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { KeywordField, TextField } from '../../index/mapping/field.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { analyzedDraft, type Target } from './analyzed-drafts.ts';
import { bestOfPlan } from './compound-plans.ts';
import type { Draft } from './draft.ts';
import type { FieldBoosts } from './field-boosts.ts';
import type { Plan, PlanContext } from './plan.ts';
import { analyzerOf } from './query-analysis.ts';
import { fieldTotals, findTerm, foundTermPlan, type FoundTerm } from './term-plans.ts';
import { fieldTarget, forgive, textDraft } from './text-plans.ts';
import type { TextSearch } from './text-search.ts';
import { searchedField, termOf, valuePlan } from './value-plans.ts';

/** Searches the fields that share an analyzer as if they were one. Returns a draft for each such group. */
export function* crossFieldDrafts(
  context: PlanContext,
  fields: FieldBoosts,
  search: TextSearch,
  tieBreaker: number,
  weight: number,
): Task<(Draft | undefined)[]> {
  const groups = new Map<Analyzer | undefined, [string, number][]>();
  for (const [name, boost] of fields) {
    const analyzer = analyzerOf(context, context.index.schema.field(name), search);
    groups.set(analyzer, [...(groups.get(analyzer) ?? []), [name, Math.fround(weight * boost)]]);
  }
  const drafts: (Draft | undefined)[] = [];
  for (const [analyzer, group] of groups) {
    if (group.length === 1) {
      drafts.push(yield* textDraft(context, group[0][0], search, group[0][1]));
      continue;
    }
    const target = blendedTarget(context, new Map(group), search, tieBreaker);
    drafts.push(yield* analyzer ? analyzedDraft(context, target, analyzer, search) : target.synonyms([search.text]));
  }
  return drafts;
}

function blendedTarget(
  context: PlanContext,
  weights: FieldBoosts,
  search: TextSearch,
  tieBreaker: number,
): { synonyms(words: readonly JsonScalar[]): Task<Plan> } & Target {
  function* synonyms(words: readonly JsonScalar[]): Task<Plan> {
    context.addClauses(words.length * (weights.size - 1));
    return bestOfPlan(yield* blend(context, weights, words, search), tieBreaker);
  }
  return {
    word: (word) => synonyms([word]),
    synonyms,
    *phrase(phrase) {
      context.addClauses(weights.size - 1);
      const plans: Plan[] = [];
      for (const [name, weight] of weights) {
        try {
          const field = searchedField(context, name);
          if (field) plans.push(yield* fieldTarget(context, name, field, search, weight).phrase(phrase));
        } catch (error) {
          plans.push(forgive(context, search, error));
        }
      }
      return bestOfPlan(plans, tieBreaker);
    },
  };
}

/** A word counts as about as frequent in each field as where it is most so, and a little more where it is rarer. */
function* blend(
  context: PlanContext,
  weights: FieldBoosts,
  words: readonly JsonScalar[],
  search: TextSearch,
): Task<Plan[]> {
  const plans: Plan[] = [];
  const scored: { field: TextField | KeywordField; found: FoundTerm; weight: number }[] = [];
  for (const [name, weight] of weights) {
    for (const word of words) {
      try {
        const mapped = searchedField(context, name);
        const field = mapped?.family === 'number' ? mapped.scoredAs : mapped;
        if ((field?.family === 'text' && !field.isUnscored) || (field?.family === 'keyword' && field.similarity)) {
          const found = yield* findTerm(context, field.name, termOf(field, word));
          scored.push({ field, found, weight: Math.fround(weight * (field.boost ?? 1)) });
        } else {
          plans.push(yield* valuePlan(context, name, word, weight));
        }
      } catch (error) {
        plans.push(forgive(context, search, error));
      }
    }
  }
  const present = scored.filter(({ found }) => found.docFreq > 0).sort((a, b) => b.found.docFreq - a.found.docFreq);
  const totals = present.map(({ field }) => fieldTotals(context.index, field.name));
  const most = Math.min(...totals.map(({ tokenCount }) => tokenCount));
  let blended = present[0]?.found.docFreq;
  for (const [i, { field, found, weight }] of present.entries()) {
    if (i > 0 && found.docFreq < present[i - 1].found.docFreq) blended++;
    const docFreq = Math.min(blended, most, totals[i].docCount);
    plans.push(foundTermPlan(context, field, field.similarity, { ...found, docFreq }, weight));
  }
  return plans;
}
