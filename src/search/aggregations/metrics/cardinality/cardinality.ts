import { illegalArgument } from '../../../../common/errors.ts';
import type { Job, Task } from '../../../../runtime/job.ts';
import { NO_BUCKET, type AggregationType, type Aggregator, type Collector, type SortValue } from '../../aggregator.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { SourceOptions } from '../../values/value-source.ts';
import { countedSource, type CountedSource } from '../counted-source.ts';
import { inUnevenSteps } from '../in-uneven-steps.ts';
import { finishWithoutFormat } from '../options.ts';
import { collectDistinct, type Sketches } from './collectors.ts';
import { DistinctCounters, precisionFor } from './distinct-counters.ts';

interface CardinalityOptions extends SourceOptions {
  readonly threshold: number;
  /** It only tunes. */
  readonly hint: string | undefined;
}

const HINTS = ['direct', 'ordinals'];

export const cardinality: AggregationType<CardinalityOptions> = {
  takesChildren: false,

  parse(members) {
    const threshold = Math.trunc(members.double('precision_threshold') ?? 3000);
    members.within('precision_threshold', () => {
      if (!(threshold >= 0))
        throw illegalArgument(`[precisionThreshold] must be greater than or equal to 0. Found [${threshold}]`);
    });
    return { threshold, hint: members.string('execution_hint'), ...finishWithoutFormat(members) };
  },

  create(options, scope) {
    const { threshold, hint } = options;
    if (hint !== undefined && !HINTS.includes(hint.toLowerCase()))
      throw illegalArgument(`Unknown execution_hint: [${hint}], expected any of [${HINTS.join(', ')}]`);
    return new CardinalityAggregator(countedSource(options, scope), precisionFor(threshold), scope.job);
  },
};

class CardinalityAggregator implements Aggregator<Sketches> {
  readonly typeName = 'cardinality';
  private readonly counters: DistinctCounters;

  constructor(
    private readonly source: CountedSource,
    private readonly precision: number,
    private readonly job: Job,
  ) {
    this.counters = new DistinctCounters(precision, job);
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<Sketches>> {
    return collectDistinct(yield* this.source(scope), new DistinctCounters(this.precision, scope), scope, ownerLimit);
  }

  absorb(sketches: Sketches, owners: Int32Array, ownerCount: number): Task<void> {
    this.counters.reserve(ownerCount);
    return inUnevenSteps(this.job, Math.min(owners.length, sketches.length), (other) => {
      const sketch = sketches[other];
      if (sketch && owners[other] !== NO_BUCKET) this.counters.merge(owners[other], sketch);
      return sketch?.length ?? 0;
    });
  }

  export(): Sketches {
    return this.counters.sketches;
  }

  render(owner: number, out: Output): undefined {
    out.write(`"value":${this.counters.count(owner)}`);
  }

  sortValue(key = 'value'): SortValue | undefined {
    return key === 'value' ? (owner) => this.counters.count(owner) : undefined;
  }
}
