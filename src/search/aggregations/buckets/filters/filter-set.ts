import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { borrowBatch, returnBatches, type Batch } from '../../../match/batch.ts';
import { NO_MATCH, type Matcher } from '../../../match/matcher.ts';
import type { Plan, PlanContext, Query } from '../../../plan/plan.ts';
import { Planner } from '../../../queries/planner.ts';
import type { Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { WORDS_PER_SET, type Subsets } from '../subset-collector.ts';

const BYTES_PER_CLAUSE = 400;

interface Planned {
  readonly plans: readonly Plan[];
  readonly clauses: number;
}

/** The queries of one aggregation. */
export class FilterSet {
  private readonly planned = new Map<PlanContext, Planned>();

  constructor(
    private readonly queries: readonly Query[],
    private readonly scope: Scope,
  ) {}

  /** A query that does not suit an index is refused even if no document of it has come this far. */
  *check(): Task<void> {
    for (const context of this.scope.contexts) yield* this.plan(context);
  }

  /** The matches of each query. */
  *subsets(scope: SegmentScope): Task<Subsets> {
    const { context, segment, job } = scope;
    const { plans, clauses } = yield* this.plan(context);
    scope.charge(clauses * BYTES_PER_CLAUSE);
    const matchers: (Matcher | undefined)[] = [];
    for (const plan of plans) matchers.push(yield* plan.matcher(segment));
    const sets = matchers.map(() => allocate(scope, Int32Array, WORDS_PER_SET));
    const maySpan = matchers.length === 1 && context.index.schema.layout.isTurbo;
    return {
      count: sets.length,
      load: (batch) => matchers.forEach((matcher, i) => matcher && markMatches(matcher, batch, sets[i])),
      bitsOf: (subset) => sets[subset],
      spans: maySpan ? yield* job.once(() => matchers[0]?.findSpans(job)) : undefined,
    };
  }

  private *plan(context: PlanContext): Task<Planned> {
    const known = this.planned.get(context);
    if (known) return known;
    const { job, nestedPath, search } = this.scope;
    const planned = { plans: [] as Plan[], clauses: 0 };
    for (const query of this.queries) {
      // Each query has the limit on clauses to itself.
      const planner = new Planner(context.index, job, { ...search.plannerOptions, nestedPath });
      planned.plans.push(yield* planner.plan(query, 0));
      planned.clauses += planner.clauses;
    }
    this.planned.set(context, planned);
    return planned;
  }
}

function markMatches(matcher: Matcher, batch: Batch, bits: Int32Array): void {
  const { scores } = borrowBatch();
  const { count } = batch;
  matcher.probe(batch, scores);
  bits.fill(0);
  for (let first = 0; first < count; first += 32) {
    let word = 0;
    for (let i = first, end = Math.min(count, first + 32); i < end; i++) word |= Number(scores[i] > NO_MATCH) << i;
    bits[first >> 5] = word;
  }
  returnBatches(1);
}
