import { illegalArgument } from '../../../../common/errors.ts';
import { quote } from '../../../../json/stringify.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { readSetting } from '../../../../settings/settings.ts';
import type { AggregationType, Aggregator, Collector, Scope } from '../../aggregator.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { MergedBuckets } from '../merged-buckets.ts';
import { selectFirst } from '../select-first.ts';
import { WORDS_PER_SET } from '../subset-collector.ts';
import { FilterSet } from './filter-set.ts';
import { parseNamedQueries, type NamedQueries } from './filters.ts';

interface Options extends NamedQueries {
  readonly separator: string;
  readonly showsOnlyPairs: boolean;
}

const LIMIT_SETTING = 'index.max_adjacency_matrix_filters';

export const adjacencyMatrix: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const json = members.object('filters') ?? {};
    const options = {
      ...members.within('filters', () => parseNamedQueries(json)),
      separator: members.string('separator') ?? '&',
      showsOnlyPairs: members.boolean('show_only_intersecting') ?? false,
    };
    members.finish();
    if (options.names.length === 0) throw illegalArgument('[adjacency_matrix] is missing : filters parameter');
    return options;
  },

  create(options, scope) {
    const { length } = options.names;
    for (const { index } of scope.contexts) {
      const limit = readSetting(index.schema.settings, LIMIT_SETTING);
      if (length <= limit) continue;
      throw illegalArgument(
        `Number of filters is too large, must be less than or equal to: [${limit}] but was [${length}].` +
          `This limit can be set by changing the [${LIMIT_SETTING}] index level setting.`,
      );
    }
    return new MatrixAggregator(options, scope);
  },
};

/** A bucket's key is the number of a cell. The cells on the diagonal are those of one filter. */
class MatrixAggregator implements Aggregator<BucketsPartial> {
  readonly typeName: string;
  private readonly filters: FilterSet;
  private readonly merged: MergedBuckets;
  private readonly firsts: Int32Array;
  private readonly seconds: Int32Array;

  constructor(
    private readonly options: Options,
    private readonly scope: Scope,
  ) {
    this.typeName = scope.type;
    this.filters = new FilterSet(options.queries, scope);
    this.merged = new MergedBuckets(scope, true, false);
    const { length } = options.names;
    const gap = Number(options.showsOnlyPairs);
    const cellCount = ((length - gap) * (length - gap + 1)) / 2;
    this.firsts = allocate(scope.job, Int32Array, cellCount);
    this.seconds = allocate(scope.job, Int32Array, cellCount);
    for (let first = 0, cell = 0; first < length; first++) {
      for (let second = first + gap; second < length; second++) {
        this.firsts[cell] = first;
        this.seconds[cell++] = second;
      }
    }
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const { firsts, seconds } = this;
    const matches = yield* this.filters.subsets(scope);
    const both = allocate(scope, Int32Array, WORDS_PER_SET);
    const bitsOf = (cell: number): Int32Array => {
      const [first, second] = [matches.bitsOf(firsts[cell]), matches.bitsOf(seconds[cell])];
      for (let at = 0; at < WORDS_PER_SET; at++) both[at] = first[at] & second[at];
      return both;
    };
    return yield* this.merged.subsetCollector(
      { ...matches, count: firsts.length, bitsOf, spans: undefined },
      scope,
      ownerLimit,
    );
  }

  absorb(partial: BucketsPartial, owners: Int32Array): Task<void> {
    return this.merged.absorb(partial, owners);
  }

  export(): BucketsPartial {
    return this.merged.export();
  }

  settle(): Task<void> {
    return this.filters.check();
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged } = this;
    const { values: buckets, length: count } = yield* merged.list(owner, 1);
    out.countBuckets(count);
    yield* selectFirst(buckets, count, count, (a, b) => (this.keyOf(a) < this.keyOf(b) ? -1 : 1), this.scope.job);
    yield* merged.renderList(buckets, count, (bucket) => quote(this.keyOf(bucket)), out);
  }

  private keyOf(bucket: number): string {
    const { names, separator } = this.options;
    const cell = this.merged.table.keys[bucket];
    const [first, second] = [this.firsts[cell], this.seconds[cell]];
    return first === second ? names[first] : names[first] + separator + names[second];
  }
}
