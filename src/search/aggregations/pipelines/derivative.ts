import { parseDuration } from '../../../common/units.ts';
import { numberOf } from '../../../script/values.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../time/calendar.ts';
import { finishWithPath, type PipelineOptions, type PipelineType } from './pipeline.ts';

interface Options extends PipelineOptions {
  readonly unit: string | undefined;
}

const MEAN_YEAR = 365.2425 * DAY;

const CALENDAR_UNITS: readonly [names: string[], millis: number][] = [
  [['second'], SECOND],
  [['minute'], MINUTE],
  [['hour'], HOUR],
  [['day'], DAY],
  [['week', '1w'], 7 * DAY],
  [['month', '1M'], MEAN_YEAR / 12],
  [['quarter', '1q'], MEAN_YEAR / 4],
  [['year', '1y'], MEAN_YEAR],
];

export const derivative: PipelineType<Options> = {
  input: 'series',
  errorType: 'parsing_exception',
  parse: (members) => ({ unit: members.string('unit'), ...finishWithPath(members) }),

  create({ unit }, stage) {
    const read = stage.reader();
    const unitMillis = unit === undefined ? NaN : millisIn(unit);
    return (buckets) => {
      let last: number | undefined;
      return stage.each(buckets, (bucket, place) => {
        const value = read(bucket);
        if (value !== undefined && last !== undefined) {
          const change = value - last;
          const units = (Number(numberOf(bucket.key)) - Number(numberOf(buckets[place - 1].key))) / unitMillis;
          const normalized = units > 0 ? change / units : change;
          const { members, valueAt } = stage.simpleValue(change);
          stage.add(bucket, {
            typeName: 'derivative',
            members: units > 0 ? `${members},${stage.spell('normalized_value', normalized)}` : members,
            valueAt: (key) => (key === 'normalized_value' ? normalized : valueAt(key)),
          });
        }
        last = value;
      });
    };
  },
};

function millisIn(unit: string): number {
  const calendar = CALENDAR_UNITS.find(([names]) => names.includes(unit));
  return Math.round(calendar ? calendar[1] : parseDuration(unit, 'derivative.unit'));
}
