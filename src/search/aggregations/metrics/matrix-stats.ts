import { illegalArgument } from '../../../common/errors.ts';
import { jsonDouble } from '../../../json/java-number.ts';
import { quote } from '../../../json/stringify.ts';
import { emptyRecord, type Json } from '../../../json/value.ts';
import { Members } from '../../../request/members.ts';
import { withRoom } from '../../../runtime/memory.ts';
import { inHashOrder, javaStringHash } from '../../../script/java/hashes.ts';
import { SORT_MODES, type SortMode } from '../../sort/sort-modes.ts';
import type { AggregationType } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { OwnedValues } from '../values/owned-values.ts';
import type { ValueReader } from '../values/value-reader.ts';
import { NumberSource, type SourceOptions } from '../values/value-source.ts';
import { derivedCollector, type DerivedReader } from './derived.ts';
import { MetricAggregator, type Figures } from './metric-aggregator.ts';
import { Moments } from './moments.ts';
import { withPlainErrors } from './options.ts';

interface MatrixStatsOptions {
  readonly sources: readonly SourceOptions[];
  /** How a document's several values become one. */
  readonly mode: SortMode;
}

/** The work for each document, and the answer, grow with the square of this. */
const MOST_FIELDS = 100;

export const matrixStats: AggregationType<MatrixStatsOptions> = {
  takesChildren: false,

  parse(given) {
    const members = withPlainErrors(given);
    const names = [...new Set(members.strings('fields'))];
    const standIns = new Members(members.object('missing') ?? emptyRecord<Json>(), 'missing');
    const mode = members.choice('mode', SORT_MODES) ?? 'avg';
    members.finish();
    if (names.length > MOST_FIELDS)
      throw illegalArgument(`[matrix_stats] takes at most [${MOST_FIELDS}] fields, but got [${names.length}]`);
    return { sources: names.map((field) => ({ field, missing: standIns.scalar(field), format: undefined })), mode };
  },

  create({ sources, mode }, scope) {
    const all = sources.map((options) => [options.field, new NumberSource(options, scope)] as const);
    const used = new Map(all.filter(([, { isMapped, missing }]) => isMapped || missing !== undefined));
    // The order in which OpenSearch lists them.
    const names = inHashOrder([...used.keys()], javaStringHash);
    const moments = new Moments(names.length);
    const render = (figures: Figures): string => renderMatrix(names, moments, figures);
    return new MetricAggregator({ statistics: [moments], values: {}, render }, scope, function* (segment) {
      const readers = [];
      for (const name of names) readers.push(yield* (used.get(name) as NumberSource).reader(segment));
      return derivedCollector([moments], tuplesOf(readers, mode, segment), segment);
    });
  },
};

function renderMatrix(names: readonly string[], moments: Moments, figures: Figures): string {
  const count = figures(moments);
  if (count === 0) return '"doc_count":0';
  const covariance = (i: number, j: number): number => figures(moments, moments.productAt(i, j)) / (count - 1);
  const correlation = (i: number, j: number): number =>
    i === j ? 1 : covariance(i, j) / (Math.sqrt(covariance(i, i)) * Math.sqrt(covariance(j, j)));
  const fields = names.map((name, i) => {
    const squares = figures(moments, moments.productAt(i, i));
    const own = {
      mean: figures(moments, moments.meanAt(i)),
      variance: covariance(i, i),
      skewness: (Math.sqrt(count) * figures(moments, moments.cubesAt(i))) / squares ** 1.5,
      kurtosis: (count * figures(moments, moments.fourthPowersAt(i))) / squares ** 2,
    };
    const rowOf = (pair: typeof covariance): string => doubles(names.map((other, j) => [other, pair(i, j)]));
    return (
      `{"name":${quote(name)},"count":${count},${doubles(Object.entries(own))},` +
      `"covariance":{${rowOf(covariance)}},"correlation":{${rowOf(correlation)}}}`
    );
  });
  return `"doc_count":${count},"fields":[${fields.join()}]`;
}

function doubles(members: readonly (readonly [string, number])[]): string {
  return members.map(([name, value]) => `${quote(name)}:${jsonDouble(value).text}`).join();
}

/** A value of every field, side by side, for each row whose document has them all. */
function tuplesOf(readers: readonly ValueReader[], mode: SortMode, scope: SegmentScope): DerivedReader {
  const tuples = new OwnedValues(scope, false);
  const width = readers.length;
  let [values, owners] = [NO_DOUBLES, NO_INTS];
  return {
    prepare(batch) {
      for (const reader of readers) reader.load(batch);
      return 4 * width * width;
    },
    join(rows) {
      tuples.values = values = withRoom(scope, values, rows.count * width);
      tuples.owners = owners = withRoom(scope, owners, rows.count);
      tuples.count = 0;
      for (let row = 0; row < rows.count && width > 0; row++) {
        const doc = rows.positions ? rows.positions[row] : row;
        let field = 0;
        while (
          field < width &&
          !Number.isNaN((values[tuples.count * width + field] = choose(readers[field], doc, mode)))
        )
          field++;
        if (field === width) owners[tuples.count++] = rows.owners ? rows.owners[row] : rows.owner;
      }
      return tuples;
    },
  };
}

/** NaN if the document has no value. */
function choose({ values, starts }: ValueReader, doc: number, mode: SortMode): number {
  if (!starts) return values[doc];
  const first = starts[doc];
  const last = starts[doc + 1] - 1;
  if (last < first) return NaN;
  if (mode === 'min' || mode === 'max') return values[mode === 'min' ? first : last];
  if (mode === 'median') return (values[(first + last) >> 1] + values[(first + last + 1) >> 1]) / 2;
  let sum = 0;
  for (let at = first; at <= last; at++) sum += values[at];
  return mode === 'sum' ? sum : sum / (last - first + 1);
}
