import { illegalArgument } from '../../../../common/errors.ts';
import { javaDouble } from '../../../../json/java-number.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import { Members } from '../../../../request/members.ts';
import type { Scope } from '../../aggregator.ts';
import { tooManyBuckets } from '../../output.ts';

/** A range as the request gives it. */
export interface GivenRange<End = JsonScalar> {
  readonly key: string | undefined;
  readonly from: End | undefined;
  readonly to: End | undefined;
}

export interface RangeOptions<End = JsonScalar> {
  readonly ranges: readonly GivenRange<End>[];
  readonly keyed: boolean;
}

/** `interpret` may read more of a range's members. */
export function readRanges<End>(
  members: Members,
  interpret: (given: GivenRange, range: Members) => GivenRange<End>,
): RangeOptions<End> {
  const list = members.objects('ranges') ?? [];
  const ranges = members.within('ranges', () =>
    list.map((json) => {
      const range = new Members(json, members.owner, 'x_content_parse_exception');
      const [key, from, to] = ['key', 'from', 'to'].map((name) =>
        range.any(name) === null ? undefined : range.scalar(name),
      );
      if (typeof from === 'boolean' || typeof to === 'boolean') throw range.error('an end cannot be true or false');
      const interpreted = interpret({ key: key?.toString(), from, to }, range);
      range.finish();
      return interpreted;
    }),
  );
  return { ranges, keyed: members.boolean('keyed') ?? false };
}

export function checkRanges({ ranges }: RangeOptions<unknown>, { name, maxBuckets }: Scope): void {
  if (ranges.length === 0) throw illegalArgument(`No [ranges] specified for the [${name}] aggregation`);
  if (ranges.length > maxBuckets) throw tooManyBuckets(maxBuckets, ranges.length);
}

export function keyOfEnds(from: string | undefined, to: string | undefined): string {
  return `${from ?? '*'}-${to ?? '*'}`;
}

/** The member of a bucket that shows one end, unless that is open. */
export function endMember(name: 'from' | 'to', end: number): string {
  return Number.isFinite(end) ? `"${name}":${javaDouble(end)},` : '';
}
