import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { boolPlan } from '../plan/compound-plans.ts';
import { readMinimumShouldMatch, resolveMinimumShouldMatch } from '../plan/minimum-should-match.ts';
import { allDocs, type Plan, type PlanContext, type Query } from '../plan/plan.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface BoolQuery extends QueryNode<'bool'> {
  readonly must: readonly Query[];
  readonly filter: readonly Query[];
  readonly should: readonly Query[];
  readonly mustNot: readonly Query[];
  readonly minimumShouldMatch: string | undefined;
  /** Whether exclusions alone mean "all documents but these", rather than none. */
  readonly adjustPureNegative: boolean;
}

export const boolQuery: QueryType<BoolQuery> = {
  parse(body, parseInner) {
    const members = new Members(body, 'bool', 'x_content_parse_exception');
    const clauses = (name: string): Query[] => {
      const objects = members.any(name) === null ? [] : (members.objects(name) ?? []);
      return members.within(name, () => objects.map((json) => parseInner(json)));
    };
    return {
      type: 'bool',
      must: clauses('must'),
      filter: clauses('filter'),
      should: clauses('should'),
      mustNot: [...clauses('must_not'), ...clauses('mustNot')],
      minimumShouldMatch: readMinimumShouldMatch(members),
      adjustPureNegative: members.boolean('adjust_pure_negative') ?? true,
      boost: finishQuery(members),
    };
  },

  *plan({ must, filter, should, mustNot, minimumShouldMatch, adjustPureNegative }, context, weight) {
    const positives = must.length + filter.length + should.length;
    if (positives + mustNot.length === 0) return allDocs(context, weight);
    context.addClauses(positives + mustNot.length - 1);
    const required = [...(yield* planAll(context, must, weight)), ...(yield* planAll(context, filter, 0))];
    if (positives === 0 && adjustPureNegative) required.push(allDocs(context, 0));
    return boolPlan({
      required,
      optional: yield* planAll(context, should, weight),
      excluded: yield* planAll(context, mustNot, 0),
      minimumMatches: resolveMinimumShouldMatch(minimumShouldMatch, should.length),
    });
  },
};

export function* planAll(context: PlanContext, queries: readonly Query[], weight: number): Task<Plan[]> {
  const plans: Plan[] = [];
  for (const query of queries) plans.push(yield* context.plan(query, weight));
  return plans;
}
