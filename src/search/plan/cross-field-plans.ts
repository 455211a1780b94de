import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { KeywordField, TextField } from '../../index/mapping/field.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { bestOfPlan } from './compound-plans.ts';
import { joinDraft, type Draft } from './draft.ts';
import type { FieldBoosts } from './field-boosts.ts';
import type { Plan, PlanContext } from './plan.ts';
import { analyze, analyzerOf } from './query-analysis.ts';
import { fieldTotals, findTerm, foundTermPlan, type FoundTerm } from './term-plans.ts';
import { forgive, textDraft } from './text-plans.ts';
import type { TextSearch } from './text-search.ts';
import { termOf, valueField, valuePlan } from './value-plans.ts';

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
    const words = analyzer
      ? analyze(context, analyzer, String(search.text)).map(({ term }) => String(term))
      : [search.text];
    context.addClauses((words.length - 1) * (group.length - 1));
    const plans: Plan[] = [];
    for (const word of words) plans.push(bestOfPlan(yield* blend(context, new Map(group), word, search), tieBreaker));
    drafts.push(plans.length === 0 ? undefined : joinDraft(plans, search.operator));
  }
  return drafts;
}

/** A word counts as about as frequent in each field as where it is most so, and a little more where it is rarer. */
function* blend(context: PlanContext, weights: FieldBoosts, word: JsonScalar, search: TextSearch): Task<Plan[]> {
  const plans: Plan[] = [];
  const scored: { field: TextField | KeywordField; found: FoundTerm; weight: number }[] = [];
  for (const [name, weight] of weights) {
    try {
      const mapped = valueField(context, name, 'match');
      const field = mapped?.family === 'number' ? mapped.scoredAs : mapped;
      if (!field?.similarity) plans.push(yield* valuePlan(context, name, word, weight));
      else scored.push({ field, found: yield* findTerm(context, field.name, termOf(field, word)), weight });
    } catch (error) {
      plans.push(forgive(context, search, error));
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
