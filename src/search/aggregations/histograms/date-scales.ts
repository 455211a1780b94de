import { DAY, HOUR, MINUTE, SECOND } from '../../../time/calendar.ts';
import { createRounding, type Rounding } from '../../../time/rounding.ts';
import { UTC, type TimeZone } from '../../../time/time-zone.ts';

const YEAR = 365.2425 * DAY;

/** The units that `auto_date_histogram` chooses from, and how many of each a bucket may hold. */
export const DATE_UNITS = [
  { name: 'second', letter: 's', millis: SECOND, multiples: [1, 5, 10, 30] },
  { name: 'minute', letter: 'm', millis: MINUTE, multiples: [1, 5, 10, 30] },
  { name: 'hour', letter: 'h', millis: HOUR, multiples: [1, 3, 12] },
  { name: 'day', letter: 'd', millis: DAY, multiples: [1, 7] },
  { name: 'month', letter: 'M', millis: YEAR / 12, multiples: [1, 3] },
  { name: 'year', letter: 'y', millis: YEAR, multiples: [1, 5, 10, 20, 50, 100] },
] as const;

export type DateUnit = (typeof DATE_UNITS)[number];

/** OpenSearch gives up a unit when the dates are too far apart for it, and takes this for a month then. */
const ROUGH_MONTH = 30 * DAY;

/** The units that a request allows, finest first. A unit's place is its *level*. */
export class DateScales {
  readonly roundings: readonly Rounding[];

  constructor(
    readonly units: readonly DateUnit[],
    zone: TimeZone,
    private readonly mostBuckets: number,
  ) {
    // Every zone's offset is whole seconds.
    this.roundings = units.map(({ name }) => createRounding({ calendar: name }, name === 'second' ? UTC : zone, 0));
  }

  /** The first level from `level` on that has few enough buckets from `min` to `max`, or else the last. */
  levelFor(min: number, max: number, level: number): number {
    for (; level < this.units.length - 1; level++) {
      const { name, millis, multiples } = this.units[level];
      const length = this.roundings[level].round(Math.trunc(max)) - this.roundings[level].round(Math.trunc(min));
      const most = this.mostBuckets * multiples[multiples.length - 1];
      if (Math.round(length / millis) < most && (name !== 'month' || length <= most * ROUGH_MONTH)) break;
    }
    return level;
  }

  /** How many units make a bucket, if there are `count` in all. */
  multipleFor(level: number, count: number): number {
    const multiples: readonly number[] = this.units[level].multiples;
    return multiples.find((multiple) => count <= multiple * this.mostBuckets) ?? 1;
  }
}
