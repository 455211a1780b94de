import { ADDRESS_DIGITS, addressKey, networkKeys, spellAddress } from '../../../../index/mapping/fields/ip-address.ts';
import { quote } from '../../../../json/stringify.ts';
import type { Members } from '../../../../request/members.ts';
import type { Task } from '../../../../runtime/job.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { DictionaryTerms } from '../../values/segment-terms.ts';
import { TermSource } from '../../values/term-source.ts';
import { finishWithSource, mappedFields, unsuitableField, type SourceOptions } from '../../values/value-source.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { FixedBuckets, type Label } from '../fixed-buckets.ts';
import { IntervalSubsets } from './intervals.ts';
import { checkRanges, keyOfEnds, readRanges, type GivenRange, type RangeOptions } from './range-options.ts';

/** Its ends are the keys of addresses, which sort as those do. */
type AddressRange = GivenRange<string>;

interface Options extends SourceOptions, RangeOptions<string> {}

/** These sort before and after the key of every address. */
const [BEFORE_ALL, AFTER_ALL] = ['', 'g'];

export const ipRange: AggregationType<Options> = {
  takesChildren: true,
  parse: (members) => ({ ...readRanges(members, readAddresses), ...finishWithSource(members, ['value_type']) }),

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

  /** Ends and values are compared by their places among the segment's terms, or, if a script gives those, among the ends. */
  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const { ranges } = this;
    const terms = yield* this.source.terms(scope);
    const { reader } = terms;
    const places = new Map<string, number>();
    let measure: ((at: number) => number) | undefined;
    const ends = [...new Set(ranges.flatMap(({ from = BEFORE_ALL, to = AFTER_ALL }) => [from, to]))].sort();
    const endsUpTo = (address: string): number => ends.findLastIndex((end) => end <= address);
    if (terms instanceof DictionaryTerms) {
      for (const end of ends) places.set(end, yield* scope.job.once(() => terms.placeOf(Buffer.from(end))));
      const { standInId, termCount, standIn } = terms;
      if (standInId === termCount) {
        // The stand-in lies in a gap between terms, which it may share with ends on either side of it.
        const before = endsUpTo(String(standIn));
        const place = places.get(ends[before]) ?? -1;
        for (const end of ends.slice(before + 1)) if (places.get(end) === place) places.set(end, place + 0.25);
        measure = (at) => (reader.values[at] === termCount ? place : reader.values[at]);
      }
    } else {
      for (const [place, end] of ends.entries()) places.set(end, place);
      measure = (at) => endsUpTo(terms.table.text(reader.values[at]));
    }
    const intervals = ranges.map(({ from = BEFORE_ALL, to = AFTER_ALL }) => ({
      from: places.get(from) as number,
      to: places.get(to) as number,
    }));
    return yield* this.merged.subsetCollector(
      new IntervalSubsets(intervals, reader, scope, measure),
      scope,
      ownerLimit,
    );
  }
}
