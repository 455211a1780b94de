import { illegalArgument } from '../../../common/errors.ts';
import { javaDouble } from '../../../json/java-number.ts';
import { toDouble } from '../../../request/scalars.ts';
import { siblingPipeline } from './sibling.ts';

const DEFAULT_PERCENTS = [1, 5, 25, 50, 75, 95, 99];
const MAX_PERCENTS = 10_000;

/** Each percentile is the value of the nearest bucket, and never lies between two. */
export const percentilesBucket = siblingPipeline<{ percents: readonly number[]; keyed: boolean }>(
  (stage, { percents, keyed }) =>
    ({ values }) => {
      const sorted = Float64Array.from(values).sort();
      const found = new Map(
        percents.map((percent) => [percent, sorted.at(Math.round((percent / 100) * (sorted.length - 1))) ?? NaN]),
      );
      const entries = [...found].map(([percent, value]) => {
        const key = javaDouble(percent);
        return keyed ? stage.spell(key, value) : `{"key":${key},${stage.spell('value', value, key)}}`;
      });
      return {
        typeName: 'percentiles_bucket',
        members: keyed ? `"values":{${entries.join()}}` : `"values":[${entries.join()}]`,
        valueAt: (key) => found.get(Number(key)),
      };
    },
  (members) => {
    const percents = members.strings('percents')?.map(toDouble) ?? DEFAULT_PERCENTS;
    if (percents.length > MAX_PERCENTS)
      throw illegalArgument(`[percents] cannot have more than ${MAX_PERCENTS} values`);
    if (!percents.every((percent) => percent >= 0 && percent <= 100))
      throw illegalArgument('percents must only contain non-null doubles from 0.0-100.0 inclusive');
    return { percents, keyed: members.boolean('keyed') ?? true };
  },
);
