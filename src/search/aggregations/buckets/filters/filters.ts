import { illegalArgument } from '../../../../common/errors.ts';
import { isJsonObject, type JsonObject } from '../../../../json/value.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import type { Query } from '../../../plan/plan.ts';
import { parseQuery } from '../../../queries/parse-query.ts';
import { parsingError } from '../../../queries/query-type.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { FixedBuckets } from '../fixed-buckets.ts';
import { invertBits, WORDS_PER_SET, type Subsets } from '../subset-collector.ts';
import { refuseUnknown } from '../unknown-options.ts';
import { FilterSet } from './filter-set.ts';

export interface NamedQueries {
  readonly names: readonly string[];
  readonly queries: readonly Query[];
}

interface Options extends Partial<NamedQueries> {
  readonly queries: readonly Query[];
  /** Set if there is a bucket for the documents that match no query. */
  readonly otherKey: string | undefined;
  readonly keyed: boolean;
}

export const filters: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const [json = [], otherKey] = [members.any('filters'), members.string('other_bucket_key')];
    const hasOther = members.boolean('other_bucket') ?? otherKey !== undefined;
    // Elasticsearch can list named buckets.
    const keyed = (members.boolean('keyed') ?? true) && isJsonObject(json);
    refuseUnknown(members);
    if (!isJsonObject(json) && !Array.isArray(json)) throw parsingError('[filters] must be an object or an array');
    const parsed = Array.isArray(json) ? { queries: json.map((query) => parseQuery(query)) } : parseNamedQueries(json);
    if (parsed.queries.length === 0) throw illegalArgument('[filters] cannot be empty.');
    return { ...parsed, keyed, otherKey: hasOther ? (otherKey ?? '_other_') : undefined };
  },

  create: (options, scope) => new FiltersAggregator(options, scope),
};

/** In the order of their names. */
export function parseNamedQueries(json: JsonObject): NamedQueries {
  const names = Object.keys(json).sort();
  return { names, queries: names.map((name) => parseQuery(json[name])) };
}

class FiltersAggregator extends FixedBuckets {
  private readonly filters: FilterSet;
  private readonly hasOther: boolean;

  constructor({ names, queries, otherKey, keyed }: Options, scope: Scope) {
    const labels = queries.map((_, i) => ({ key: names?.[i] }));
    super(otherKey === undefined ? labels : [...labels, { key: names && otherKey }], keyed, scope);
    this.filters = new FilterSet(queries, scope);
    this.hasOther = otherKey !== undefined;
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const matches = yield* this.filters.subsets(scope);
    return yield* this.merged.subsetCollector(this.hasOther ? withOthers(matches, scope) : matches, scope, ownerLimit);
  }

  settle(): Task<void> {
    return this.filters.check();
  }
}

/** Adds the set of the documents that are in none. */
function withOthers(matches: Subsets, scope: SegmentScope): Subsets {
  const others = allocate(scope, Int32Array, WORDS_PER_SET);
  return {
    count: matches.count + 1,
    load(batch) {
      matches.load(batch);
      others.fill(0);
      for (let subset = 0; subset < matches.count; subset++) {
        const bits = matches.bitsOf(subset);
        for (let at = 0; at < WORDS_PER_SET; at++) others[at] |= bits[at];
      }
      invertBits(others, batch.count);
    },
    bitsOf: (subset) => (subset < matches.count ? matches.bitsOf(subset) : others),
  };
}
