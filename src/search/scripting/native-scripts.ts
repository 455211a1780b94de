import { illegalArgument } from '../../common/errors.ts';
import { BPACK_SPACES } from '../../index/mapping/fields/vector/bpack-vector.ts';
import { SPACE_TYPES } from '../../index/mapping/fields/vector/knn-vector.ts';
import type { Metric } from '../../index/mapping/fields/vector/values.ts';
import { VECTOR_METRICS } from '../../index/mapping/fields/vector/vector.ts';
import { textOf, type Value, type ValueMap } from '../../script/values.ts';

/** A script that is only a name, with the names of its parameters. */
interface NativeScript {
  readonly lang: string;
  readonly vector: string;
  readonly metric: string;
  readonly metrics: ReadonlyMap<string, Metric>;
  readonly usualMetric?: string;
}

const NATIVE_SCRIPTS = new Map<string, NativeScript>([
  [
    'vector_score',
    {
      lang: 'vector',
      vector: 'vector',
      metric: 'metric',
      metrics: new Map(VECTOR_METRICS.map((name) => [name, name])),
      usualMetric: 'euclidean',
    },
  ],
  ['knn_score', { lang: 'knn', vector: 'query_value', metric: 'space_type', metrics: SPACE_TYPES }],
  [
    'bpack_knn_script',
    { lang: 'knn', vector: 'vector', metric: 'space', metrics: BPACK_SPACES, usualMetric: 'cosine' },
  ],
]);

export interface NativeCall {
  readonly field: string;
  readonly query: Value;
  /** The name of the parameter that holds it. */
  readonly queryName: string;
  readonly metric: Metric;
}

export function readNativeScript(lang: string, source: string, params: ValueMap): NativeCall {
  const native = NATIVE_SCRIPTS.get(source);
  if (native?.lang !== lang) throw illegalArgument(`Unknown script name ${source}`);
  const names = ['field', native.vector, native.metric];
  const [field, query, metricName] = names.map((name) => {
    const value = params.get(name) ?? (name === native.metric ? native.usualMetric : undefined);
    if (value === undefined) throw illegalArgument(`Missing parameter [${name}]`);
    return value;
  });
  const other = [...params.keys()].find((name) => !names.includes(name as string));
  if (other !== undefined)
    throw illegalArgument(`[${source}] takes the parameters [${names.join(', ')}], and not [${textOf(other)}]`);
  const metric = native.metrics.get(textOf(metricName).toLowerCase());
  if (!metric)
    throw illegalArgument(
      `[${native.metric}] must be one of [${[...native.metrics.keys()].join(', ')}], not [${textOf(metricName)}]`,
    );
  return { field: textOf(field), query, queryName: native.vector, metric };
}
