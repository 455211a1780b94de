import { RawJson, type JsonOutput } from '../../json/value.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import type { PlanContext } from '../plan/plan.ts';
import { ROOT_OWNER, type AggregationNode, type SearchFacts } from './aggregator.ts';
import { Output } from './output.ts';
import { hasPipelines, withoutPipelines } from './pipelines/pipeline-types.ts';
import { renderWithPipelines } from './pipelines/render-pipelines.ts';
import { RootCollector } from './root-collector.ts';
import { SegmentScope } from './segment-scope.ts';
import { Siblings } from './siblings.ts';

/** What one thread has collected, as plain data. */
export type AggregationsPartial = readonly unknown[];

/** The aggregations of one search on one thread. */
export class Aggregations {
  private readonly roots: Siblings;
  private readonly hasPipelines: boolean;

  /** Checks the nodes against the mapping of each context's index. */
  constructor(
    private readonly nodes: readonly AggregationNode[],
    private readonly contexts: readonly PlanContext[],
    private readonly job: Job,
    private readonly maxBuckets: number,
    isProfiled: boolean,
    search: SearchFacts,
  ) {
    this.hasPipelines = hasPipelines(nodes);
    const collecting = this.hasPipelines ? withoutPipelines(nodes) : nodes;
    this.roots = new Siblings(collecting, { contexts, job, maxBuckets, search, showsEveryOwner: true }, isProfiled);
  }

  get needsScores(): boolean {
    return this.roots.needsScores;
  }

  /** Whether an index's matches are best given as spans of documents. */
  wantsSpans({ index }: PlanContext): boolean {
    return !this.needsScores && index.schema.layout.isTurbo;
  }

  *collector(context: PlanContext, segment: Segment): Task<RootCollector<AggregationsPartial>> {
    const scope = new SegmentScope(context, segment, this.job);
    const wants = { scores: this.needsScores, spans: this.wantsSpans(context) };
    return new RootCollector(scope, yield* this.roots.collector(scope, 1), (partial) => this.absorb(partial), wants);
  }

  profile(): JsonOutput[] {
    return this.roots.profile();
  }

  export(): Task<AggregationsPartial> {
    return this.job.once(() => this.roots.export());
  }

  absorb(partial: AggregationsPartial): Task<void> {
    return this.roots.absorb(partial, Int32Array.of(ROOT_OWNER), 1);
  }

  *render(typedKeys: boolean): Task<JsonOutput> {
    const { nodes, roots, job } = this;
    const out = new Output(job, this.maxBuckets, typedKeys);
    if (this.hasPipelines)
      yield* renderWithPipelines(nodes, roots, {
        job,
        out,
        storedScripts: this.contexts[0].surroundings.storedScripts,
      });
    else yield* roots.render(ROOT_OWNER, out, '');
    return new RawJson(`{${out.text}}`);
  }
}
