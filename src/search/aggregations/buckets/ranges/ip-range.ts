import { ADDRESS_DIGITS, addressKey, networkKeys, spellAddress } from '../../../../index/mapping/fields/ip-address.ts';
import { quote } from '../../../../json/stringify.ts';
import type { Members } from '../../../../request/members.ts';
import type { Task } from '../../../../runtime/job.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { DictionaryTerms } from '../../values/segment-terms.ts';
import { TermSource } from '../../values/term-source.ts';
import { finishWithSource, mappedFields, unsuitableField, type SourceOptions } from '../../values/value-source.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { FixedBuckets, type Label } from '../fixed-buckets.ts';
import { IntervalSubsets, type Interval } from './intervals.ts';
import { checkRanges, keyOfEnds, readRanges, type GivenRange, type RangeOptions } from './range-options.ts';

/** Its ends are the keys of addresses, which sort as those do. */
type AddressRange = GivenRange<string>;

interface Options extends SourceOptions, RangeOptions<string> {}

/** These sort before and after the key of every address. */
const [BEFORE_ALL, AFTER_ALL] = ['', 'g'];

export const ipRange: AggregationType<Options> = {
  takesChildren: true,
  parse: (members) => ({
    ...readRanges(members, readAddresses),
    ...finishWithSource(members, ['script', 'value_type']),
  }),

  create(options, scope) {
    const other = mappedFields(options.field, scope).find(({ type }) => type !== 'ip');
    if (other) throw unsuitableField(other, scope.type);
    checkRanges(options, scope);
    const ranges = options.ranges.toSorted(
      (a, b) => compare(a.from ?? BEFORE_ALL, b.from ?? BEFORE_ALL) || compare(a.to ?? AFTER_ALL, b.to ?? AFTER_ALL),
    );
    return new IpRangeAggregator(ranges, options, scope);
  },
};

function readAddresses({ key, from, to }: GivenRange, range: Members): AddressRange {
  const mask = range.any('mask') === null ? undefined : range.string('mask');
  if (mask === undefined) {
    const [first, end] = [from, to].map((address) => (address === undefined ? undefined : addressKey(String(address))));
    return { key, from: first, to: end };
  }
  const [first, last] = networkKeys(mask);
  const end = (BigInt(`0x${last}`) + 1n).toString(16).padStart(ADDRESS_DIGITS, '0');
  return {
    key: key ?? mask,
    from: /^0+$/.test(first) ? undefined : first,
    to: end.length > ADDRESS_DIGITS ? undefined : end,
  };
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function labelOf({ key, from, to }: AddressRange): Label {
  const [first, end] = [from && spellAddress(from), to && spellAddress(to)];
  const members = (first ? `"from":${quote(first)},` : '') + (end ? `"to":${quote(end)},` : '');
  return { key: key ?? keyOfEnds(first, end), members };
}

class IpRangeAggregator extends FixedBuckets {
  private readonly source: TermSource;

  constructor(
    private readonly ranges: readonly AddressRange[],
    options: Options,
    scope: Scope,
  ) {
    super(ranges.map(labelOf), options.keyed, scope);
    this.source = new TermSource(options, scope, 'ip');
  }

  /** Addresses are compared by their places among the segment's terms. */
  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    // Without a script, terms are those of a dictionary.
    const terms = (yield* this.source.terms(scope)) as DictionaryTerms;
    const { reader, termCount, standIn, standInId } = terms;
    const placeOf = (address: string): number => {
      const place = terms.placeOf(Buffer.from(address));
      // A stand-in that is no term may share its gap between terms with ends on either side of it.
      return Number.isInteger(place) || address <= String(standIn) ? place : place + 0.25;
    };
    const intervals: Interval[] = [];
    for (const { from = BEFORE_ALL, to = AFTER_ALL } of this.ranges)
      intervals.push(yield* scope.job.once(() => ({ from: placeOf(from), to: placeOf(to) })));
    let measure: ((at: number) => number) | undefined;
    if (standInId === termCount) {
      const place = yield* scope.job.once(() => placeOf(String(standIn)));
      measure = (at) => (reader.values[at] === standInId ? place : reader.values[at]);
    }
    return yield* this.merged.subsetCollector(
      new IntervalSubsets(intervals, reader, scope, measure),
      scope,
      ownerLimit,
    );
  }
}
