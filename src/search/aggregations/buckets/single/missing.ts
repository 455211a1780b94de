import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import type { Batch } from '../../../match/batch.ts';
import { fieldIn } from '../../../plan/value-plans.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { sourceOf } from '../../values/term-source.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import { finishWithSource, type SourceOptions } from '../../values/value-source.ts';
import { WORDS_PER_SET } from '../subset-collector.ts';
import { CountingBucket, type CountsPartial } from './single-bucket.ts';

export const missing: AggregationType<SourceOptions> = {
  takesChildren: true,
  parse: (members) => finishWithSource(members),
  create: (options, scope) => new MissingAggregator(options, scope),
};

class MissingAggregator extends CountingBucket {
  private readonly readerOf: (scope: SegmentScope) => Task<ValueReader>;

  constructor(options: SourceOptions, scope: Scope) {
    super(scope);
    const { field } = options;
    // Points and ranges are no source of numbers or terms, but their columns tell which documents have one.
    const source = scope.contexts.some(({ index }) => ['geo', 'range'].includes(fieldIn(index, field)?.family ?? ''))
      ? undefined
      : sourceOf(options, scope);
    const standIn = options.missing === undefined ? undefined : 0;
    this.readerOf = (segment) => source?.reader(segment) ?? scope.job.once(() => segment.reader(field, standIn));
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<CountsPartial>> {
    const reader = yield* this.readerOf(scope);
    const bits = allocate(scope, Int32Array, WORDS_PER_SET);
    const load = (batch: Batch): void => {
      bits.fill(0);
      if (reader.peek(batch)) return;
      reader.load(batch);
      const { starts } = reader;
      if (starts) for (let i = 0; i < batch.count; i++) bits[i >> 5] |= Number(starts[i] === starts[i + 1]) << i;
    };
    return yield* this.narrowTo(
      { count: 1, load, bitsOf: () => bits, check: (rows) => reader.check(rows) },
      scope,
      ownerLimit,
    );
  }
}
