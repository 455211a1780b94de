import { illegalArgument } from '../../../common/errors.ts';
import type { Task } from '../../../runtime/job.ts';
import type { AggregationType, Scope } from '../aggregator.ts';
import { MergedBuckets } from '../buckets/merged-buckets.ts';
import { readSize } from '../buckets/read-size.ts';
import { selectFirst } from '../buckets/select-first.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import { finishWithSource, type SourceOptions } from '../values/value-source.ts';
import { KeyedAggregator } from './keyed-aggregator.ts';
import { hasNoKeys, keysOfSource } from './keys-of-source.ts';
import { readTermFilter, type TermFilter } from './term-filter.ts';

const GREATEST_MAX_DOC_COUNT = 100;
const FINEST_PRECISION = 0.00001;

interface Options extends SourceOptions, TermFilter {
  readonly maxDocCount: number;
}

export const rareTerms: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const maxDocCount = readSize(members, 'max_doc_count') ?? 1;
    members.within('max_doc_count', () => {
      if (maxDocCount > GREATEST_MAX_DOC_COUNT)
        throw illegalArgument(`[max_doc_count] must be at most ${GREATEST_MAX_DOC_COUNT}. Found [${maxDocCount}]`);
    });
    // Counts are exact, which meets any precision.
    const precision = members.double('precision') ?? FINEST_PRECISION;
    members.within('precision', () => {
      if (precision < FINEST_PRECISION) throw illegalArgument('[precision] must be greater than 0.00001');
    });
    return { maxDocCount, ...readTermFilter(members), ...finishWithSource(members) };
  },

  create: (options, scope) => new RareTermsAggregator(options, scope),
};

class RareTermsAggregator extends KeyedAggregator {
  constructor(
    private readonly options: Options,
    scope: Scope,
  ) {
    const keys = keysOfSource(options, scope);
    if (keys.kind === 'd') throw illegalArgument('RareTerms aggregation does not support floating point fields.');
    const typeName = hasNoKeys(keys, options) ? 'sterms' : keys.kind === 's' ? 'srareterms' : 'lrareterms';
    super(typeName, keys, new MergedBuckets(scope, false, true), scope);
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged } = this;
    const { job } = this.scope;
    const { values: buckets, length } = yield* merged.list(owner, 1);
    let count = 0;
    yield* inBlocks(job, length, (from, to) => {
      for (let i = from; i < to; i++)
        if (merged.countOf(buckets[i]) <= this.options.maxDocCount) buckets[count++] = buckets[i];
    });
    out.countBuckets(count);
    const compare = (a: number, b: number): number => merged.countOf(a) - merged.countOf(b) || this.compareKeys(a, b);
    yield* selectFirst(buckets, count, count, compare, job);
    yield* this.renderBuckets(buckets, count, out);
  }
}
