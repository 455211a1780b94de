import type { Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Query } from '../plan/plan.ts';
import type { BoolQuery } from '../queries/bool.ts';
import type { ConstantScoreQuery } from '../queries/constant-score.ts';
import type { Planner } from '../queries/planner.ts';
import type { RangeQuery } from '../queries/range.ts';

/** The segments that the ranges of numbers and dates in some queries rule out, which the manifest shows. */
export function* segmentsOutOfReach(queries: readonly Query[], planner: Planner): Task<Set<Segment>> {
  const { schema, segments } = planner.index;
  const ruledOut = new Set<Segment>();
  for (const range of queries.flatMap(requiredRanges)) {
    if (schema.field(range.field)?.family !== 'number') continue;
    const plan = yield* planner.planRoot(range, 0);
    for (const segment of segments)
      if (!ruledOut.has(segment) && !(yield* plan.matcher(segment))) ruledOut.add(segment);
  }
  return ruledOut;
}

function requiredRanges(query: Query): RangeQuery[] {
  if (query.type === 'range') return [query as RangeQuery];
  if (query.type === 'constant_score') return requiredRanges((query as ConstantScoreQuery).filter);
  if (query.type !== 'bool') return [];
  const { must, filter } = query as BoolQuery;
  return [...must, ...filter].flatMap(requiredRanges);
}
