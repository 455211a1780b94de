import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { AllDocs } from '../../../match/constant-matchers.ts';
import type { Plan, PlanContext, Query } from '../../../plan/plan.ts';
import { Planner } from '../../../queries/planner.ts';
import type { Scope } from '../../aggregator.ts';
import { BucketTable } from '../../buckets/bucket-table.ts';
import { SegmentScope } from '../../segment-scope.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import { countKeys } from '../count-keys.ts';
import type { TermKeys } from '../term-keys.ts';

const KEYS_PER_STEP = 64;

/** How common some keys are among the live documents of the indices, or among those that a filter matches. */
export class Background {
  size = 0;
  private readonly wanted: BucketTable;
  private counts = NO_DOUBLES;

  constructor(
    private readonly keys: TermKeys,
    private readonly filter: Query | undefined,
    private readonly scope: Scope,
  ) {
    this.wanted = new BucketTable(scope.job, Infinity);
  }

  want(key: number, residual: number): void {
    this.wanted.intern(0, key, residual);
  }

  /** For a wanted key, once they are counted. */
  countOf(key: number, residual: number): number {
    return this.counts[this.wanted.intern(0, key, residual)];
  }

  *count(contexts: readonly PlanContext[]): Task<void> {
    const { job, search } = this.scope;
    this.counts = allocate(job, Float64Array, this.wanted.size);
    for (const context of contexts) {
      const plan = this.filter && (yield* new Planner(context.index, job, search.plannerOptions).plan(this.filter, 0));
      for (const segment of context.index.segments) {
        const scope = new SegmentScope(context, segment, job);
        if (plan || !(yield* this.lookUp(scope))) yield* this.scan(plan, scope);
        scope.close();
      }
    }
  }

  /** Takes the counts from the segment's dictionary, if they are there. */
  private *lookUp(scope: SegmentScope): Task<boolean> {
    const { keys, wanted, counts } = this;
    const frequencyOf = keys.frequenciesIn && !scope.segment.deletions && (yield* keys.frequenciesIn(scope));
    if (!frequencyOf) return false;
    let next = 0;
    yield* scope.job.repeat(() => {
      for (const end = Math.min(wanted.size, next + KEYS_PER_STEP); next < end; next++)
        counts[next] += frequencyOf(wanted.keys[next]);
      return next < wanted.size;
    });
    this.size += scope.segment.docCount;
    return true;
  }

  private *scan(plan: Plan | undefined, scope: SegmentScope): Task<void> {
    const { keys, wanted, counts } = this;
    const matcher = plan ? yield* plan.matcher(scope.segment) : new AllDocs(scope.segment.docCount, 0);
    if (!matcher) return;
    this.size += yield* countKeys(keys, yield* keys.open(scope, true), matcher, scope, (key, residual, count) => {
      if (wanted.has(0, key, residual)) counts[wanted.intern(0, key, residual)] += count;
    });
  }
}
