import { ApiError } from '../../../../common/errors.ts';
import type { Task } from '../../../../runtime/job.ts';
import type { Segment } from '../../../../segment/segment.ts';
import { scanWindows } from '../../../collect/scan.ts';
import { Conjunction } from '../../../match/conjunction.ts';
import { AllDocs } from '../../../match/constant-matchers.ts';
import { NO_FLOOR, type Matcher } from '../../../match/matcher.ts';
import { onlyRoots } from '../../../nested/nested-objects.ts';
import type { Plan, PlanContext } from '../../../plan/plan.ts';
import { Planner } from '../../../queries/planner.ts';
import { inSlice } from '../../../slice.ts';
import { ROOT_OWNER, type AggregationType, type Aggregator, type Collector } from '../../aggregator.ts';
import { RootCollector } from '../../root-collector.ts';
import { SegmentScope } from '../../segment-scope.ts';
import { refuseUnknown } from '../unknown-options.ts';
import { SingleBucket } from './single-bucket.ts';

export const global: AggregationType<undefined> = {
  takesChildren: true,

  parse(members) {
    refuseUnknown(members);
    return undefined;
  },

  create(_, scope) {
    if (scope.ancestors.length === 0) return new GlobalAggregator(scope);
    throw new ApiError(
      'aggregation_execution_exception',
      `Aggregation [${scope.ancestors.at(-1)}] cannot have a global sub-aggregation [${scope.name}]. ` +
        'Global aggregations can only be defined as top level aggregations',
    );
  },
};

/** Takes no notice of the matches. The thread that answers goes through all the documents at the end. */
class GlobalAggregator extends SingleBucket implements Aggregator<undefined> {
  collector(): Task<Collector<undefined>> {
    const nothing = (): Task<undefined> => this.absorb();
    return this.scope.job.once(() => ({
      prepare: () => 0,
      collect: () => undefined,
      takeSpans: nothing,
      finish: nothing,
    }));
  }

  absorb(): Task<undefined> {
    return this.scope.job.once(() => undefined);
  }

  export(): undefined {
    return undefined;
  }

  override *settle(): Task<void> {
    const { contexts, job, search } = this.scope;
    for (const context of contexts) {
      const { index } = context;
      const aliasFilter = search.indexFilters?.get(index.name);
      const aliasPlan = aliasFilter && (yield* new Planner(index, job, search.plannerOptions).planRoot(aliasFilter, 0));
      for (const segment of index.segments) {
        const matcher = yield* this.visibleIn(context, segment, aliasPlan);
        if (matcher) yield* this.collectAll(new SegmentScope(context, segment, job), matcher);
      }
    }
    yield* super.settle();
  }

  private *visibleIn({ index, job }: PlanContext, segment: Segment, aliasPlan?: Plan): Task<Matcher | undefined> {
    const { slice } = this.scope.search;
    const roots = yield* job.once(() => onlyRoots(job, segment, new AllDocs(segment.docCount, 1)));
    const allowed = aliasPlan && (yield* aliasPlan.matcher(segment));
    const matcher = aliasPlan ? allowed && new Conjunction([roots, allowed]) : roots;
    return matcher && slice ? yield* inSlice(matcher, slice, index, segment, job) : matcher;
  }

  private *collectAll(scope: SegmentScope, matcher: Matcher): Task<void> {
    const { inner } = this;
    const counts = new Float64Array(1);
    const scores = inner.needsScores ?? false;
    const collector = new RootCollector(
      scope,
      yield* inner.collector(scope, 1),
      (children) => this.add({ counts, children }, Int32Array.of(ROOT_OWNER), 1),
      { scores, spans: !scores && scope.context.index.schema.layout.isTurbo },
    );
    yield* scanWindows(scope.job, scope.segment, matcher, {
      floorFor: () => NO_FLOOR,
      visit(batch) {
        collector.prepare(batch);
        collector.collect(batch);
        counts[ROOT_OWNER] += batch.count;
      },
    });
    yield* collector.finish();
  }
}
