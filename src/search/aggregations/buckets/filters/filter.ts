import type { Task } from '../../../../runtime/job.ts';
import type { Query } from '../../../plan/plan.ts';
import { parseQuery } from '../../../queries/parse-query.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { CountingBucket, type CountsPartial } from '../single/single-bucket.ts';
import { FilterSet } from './filter-set.ts';

export const filter: AggregationType<Query> = {
  takesChildren: true,
  parse: (members) =>
    parseQuery(Object.fromEntries(members.remaining().map((name) => [name, members.any(name) ?? null]))),
  create: (query, scope) => new FilterAggregator(new FilterSet([query], scope), scope),
};

class FilterAggregator extends CountingBucket {
  constructor(
    private readonly filters: FilterSet,
    scope: Scope,
  ) {
    super(scope);
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<CountsPartial>> {
    return yield* this.narrowTo(yield* this.filters.subsets(scope), scope, ownerLimit);
  }

  override *settle(): Task<void> {
    yield* this.filters.check();
    yield* super.settle();
  }
}
