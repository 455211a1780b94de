import { illegalArgument } from '../../../../common/errors.ts';
import { javaDouble, jsonDouble } from '../../../../json/java-number.ts';
import { Members } from '../../../../request/members.ts';
import { toDouble } from '../../../../request/scalars.ts';
import type { AggregationType } from '../../aggregator.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../../values/value-source.ts';
import { inUnevenSteps } from '../in-uneven-steps.ts';
import { renderFigure, spellingOf } from '../spelling.ts';
import type { Centroids } from './centroids.ts';
import { DigestAggregator, type DigestMetric } from './digest-aggregator.ts';
import { highDynamicRange, tDigest, type Method } from './methods.ts';

interface PercentilesOptions extends SourceOptions {
  /** The percents, or the values to rank. They ascend. */
  readonly keys: readonly number[];
  readonly isKeyed: boolean;
  readonly method: { readonly compression: number } | { readonly digits: number };
}

/** What tells percentiles from their inverse. */
interface Direction {
  readonly keysName: string;
  readonly defaultKeys?: readonly number[];
  readonly isKey: (key: number) => boolean;
  readonly range: string;
  answer(method: Method, rows: Centroids, key: number): number;
}

export const percentiles = percentilesType({
  keysName: 'percents',
  defaultKeys: [1, 5, 25, 50, 75, 95, 99],
  isKey: (percent) => percent >= 0 && percent <= 100,
  range: 'percent must be in [0,100]',
  answer: (method, rows, percent) => method.percentile(rows, percent),
});

export const percentileRanks = percentilesType({
  keysName: 'values',
  isKey: Number.isFinite,
  range: 'value must be finite',
  answer: (method, rows, value) => method.rank(rows, value),
});

function percentilesType(direction: Direction): AggregationType<PercentilesOptions> {
  return {
    takesChildren: false,

    parse(members) {
      const isKeyed = members.boolean('keyed') ?? true;
      const keys = readKeys(members, direction);
      const method = readMethod(members);
      return { ...finishWithSource(members), keys: isKeyed ? [...new Set(keys)] : keys, isKeyed, method };
    },

    create(options, scope) {
      const { keys, isKeyed, method: wanted } = options;
      const source = new NumberSource(options, scope);
      const spell = spellingOf(source);
      const method = 'digits' in wanted ? highDynamicRange(wanted.digits) : tDigest(wanted.compression);
      const metric: DigestMetric = {
        typeName: `${method.name}_${scope.type}`,
        method,
        *render(rows, out) {
          out.write(isKeyed ? '"values":{' : '"values":[');
          yield* inUnevenSteps(scope.job, keys.length, (i) => {
            const value = rows.length > 0 ? direction.answer(method, rows, keys[i]) : undefined;
            const text = isKeyed
              ? renderFigure(javaDouble(keys[i]), value, spell)
              : `{"key":${jsonDouble(keys[i]).text},${renderFigure('value', value, spell)}}`;
            out.write(i === 0 ? text : `,${text}`);
            return rows.length;
          });
          out.write(isKeyed ? '}' : ']');
        },
        valueAt(name) {
          const key = name?.trim() ? Number(name) : NaN;
          return direction.isKey(key) ? (rows) => direction.answer(method, rows, key) : undefined;
        },
      };
      return new DigestAggregator(metric, source, scope);
    },
  };
}

function readKeys(members: Members, { keysName, defaultKeys, isKey, range }: Direction): number[] {
  const texts = members.strings(keysName);
  return members.within(keysName, () => {
    const keys = texts?.map(toDouble) ?? defaultKeys ?? [];
    if (keys.length === 0) throw illegalArgument(`[${keysName}] must not be ${texts ? 'empty' : 'null'}`);
    const wrong = keys.find((key) => !isKey(key));
    if (wrong !== undefined) throw illegalArgument(`${range}, got [${javaDouble(wrong)}]`);
    return keys.toSorted((a, b) => a - b);
  });
}

function readMethod(outer: Members): PercentilesOptions['method'] {
  const [tdigest, hdr] = [outer.object('tdigest'), outer.object('hdr')];
  const name = hdr ? 'hdr' : 'tdigest';
  return outer.within(name, () => {
    if (tdigest && hdr) throw illegalArgument('Only one percentiles method should be declared.');
    const members = new Members(hdr ?? tdigest ?? {}, name, 'x_content_parse_exception');
    const method = hdr ? { digits: readDigits(members) } : { compression: readCompression(members) };
    members.finish();
    return method;
  });
}

function readDigits(members: Members): number {
  const digits = members.integer('number_of_significant_value_digits') ?? 3;
  if (digits >= 0 && digits <= 5) return digits;
  throw illegalArgument('[numberOfSignificantValueDigits] must be between 0 and 5');
}

function readCompression(members: Members): number {
  const compression = members.double('compression') ?? 100;
  if (compression >= 0) return compression;
  throw illegalArgument(`[compression] must be greater than or equal to 0. Found [${javaDouble(compression)}]`);
}
