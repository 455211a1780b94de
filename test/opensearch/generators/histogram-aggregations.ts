import type { JsonScalar } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { ALL_BUCKETS, type BucketKind } from './aggregation-kind.ts';
import { DAY, HOUR, randomInstant, TIME_ZONES } from './dates.ts';
import { isNumeric } from './field.ts';

const NUMBER_INTERVALS = [0.1, 0.25, 1, 2.5, 7, 10, 50, 100, 1000, 5000];

const DATE_INTERVALS: [option: string, spellings: string[], length: number][] = [
  ['calendar_interval', ['hour', '1h'], HOUR],
  ['calendar_interval', ['day', '1d'], DAY],
  ['calendar_interval', ['week', '1w'], 7 * DAY],
  ['calendar_interval', ['month', '1M'], 30 * DAY],
  ['calendar_interval', ['quarter', '1q'], 91 * DAY],
  ['calendar_interval', ['year', '1y'], 365 * DAY],
  ['fixed_interval', ['30m', '1800s'], HOUR / 2],
  ['fixed_interval', ['90m', '5400000ms'], 1.5 * HOUR],
  ['fixed_interval', ['12h'], 12 * HOUR],
  ['fixed_interval', ['1d', '24h'], DAY],
  ['fixed_interval', ['45d'], 45 * DAY],
];

/** Each tells all buckets apart, as a keyed answer needs. */
const FULL_FORMATS = ['epoch_millis', 'strict_date_time', "yyyy-MM-dd'T'HH:mm:ssXXX"];
const SHORT_FORMATS = ['yyyy-MM-dd', 'yyyy/MM/dd HH:mm', 'yyyy-MM', 'epoch_second'];

/** `outer` lies around all values, and `inner` among them. */
function sharedOptions(random: Random, outer: JsonScalar[], inner: JsonScalar[]) {
  const bounds = ([min, max]: JsonScalar[]) => ({ min, max });
  const kind = random.pick(['extended', 'hard', 'none', 'none', 'none']);
  return {
    min_doc_count: random.sometimes(0.4, [0, 1, 1, 3]),
    order: random.sometimes(0.2, [{ _key: 'desc' }, { _count: 'desc' }, { _count: 'asc' }]),
    extended_bounds: kind === 'extended' ? bounds(random.pick([outer, inner])) : undefined,
    hard_bounds: kind === 'hard' ? bounds(inner) : undefined,
  };
}

export const histogram: BucketKind = (random, { schema }, maxBuckets) => {
  const field = schema.pickField(random, (f) => isNumeric(f) && f.span !== undefined);
  const [min, max] = field.span!;
  const interval = random.pick(NUMBER_INTERVALS.filter((width) => (max - min) / width + 6 <= maxBuckets));
  if (!interval) return undefined;
  const inner = [random.int(min, max), random.int(min, max)].sort((a, b) => a - b);
  return {
    buckets: (max - min) / interval + 6,
    options: {
      field: field.path,
      interval,
      offset: random.sometimes(0.25, [interval / 2, interval / 4, -interval / 4]),
      keyed: random.sometimes(0.15, [true]),
      missing: random.maybe(0.15, () => field.value(random)),
      ...sharedOptions(random, [min - 2 * interval, max + 2 * interval], inner),
    },
  };
};

export const dateHistogram: BucketKind = (random, { schema }, maxBuckets) => {
  const field = schema.pickField(random, (f) => f.family === 'date');
  const [min, max] = field.span!;
  const choice = random.pick(DATE_INTERVALS.filter(([, , length]) => (max - min) / length + 6 <= maxBuckets));
  if (!choice) return undefined;
  const [option, spellings, length] = choice;
  const keyed = random.sometimes(0.15, [true]);
  const format = keyed ? random.pick(FULL_FORMATS) : random.sometimes(0.3, [...FULL_FORMATS, ...SHORT_FORMATS]);
  const inner = [randomInstant(random, [min, max]), randomInstant(random, [min, max])].sort((a, b) => a - b);
  const asText = format === undefined && field.mapping.format === undefined && random.chance(0.5);
  const spell = (times: number[]) => times.map((time) => (asText ? new Date(time).toISOString() : time));
  const shared = sharedOptions(random, spell([min - 2 * length, max + 2 * length]), spell(inner));
  // Inside an empty bucket, OpenSearch adds the offset to extended bounds twice.
  const offsetChance = shared.extended_bounds && maxBuckets < ALL_BUCKETS ? 0 : 0.2;
  return {
    buckets: (max - min) / length + 6,
    options: {
      field: field.path,
      [option]: random.pick(spellings),
      time_zone: random.sometimes(0.5, TIME_ZONES),
      offset: random.sometimes(offsetChance, length > 6 * HOUR ? ['+6h', '-90m'] : ['+10m', '-5m']),
      format,
      keyed,
      missing: random.maybe(format === undefined ? 0.1 : 0, () => String(field.value(random))),
      ...shared,
    },
  };
};
