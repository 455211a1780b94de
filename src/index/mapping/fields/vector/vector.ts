import { toDouble } from '../../../../request/scalars.ts';
import { readSetting } from '../../../../settings/settings.ts';
import {
  COMMON_OPTIONS,
  defineFieldType,
  flag,
  integer,
  kept,
  learnt,
  mappingError,
  oneOf,
  scalarOf,
  text,
  type Option,
  type OptionValues,
} from '../../options.ts';
import { keywordField } from '../keyword.ts';
import { MAX_DIMENSION } from './values.ts';
import { MAX_EF, MAX_SCAN_NUM, vectorField, type Quantizer } from './vector-field.ts';

export const VECTOR_METRICS = ['euclidean', 'cosine', 'inner_product', 'hamming'] as const;
const ALGORITHMS = [
  'FLAT',
  'GRAPH',
  'GRAPH_SQ8',
  'GRAPH_SQ4',
  'GRAPH_PQ',
  'IVF_GRAPH',
  'IVF_GRAPH_PQ',
  'PV_GRAPH',
] as const;

const SHRINK: Option<number> = {
  default: 1,
  updatable: false,
  parse(json, name) {
    const value = toDouble(scalarOf(json, name));
    if (value >= 0.1 && value <= 10) return value;
    throw mappingError(`[${name}] must be from 0.1 to 10, got [${value}]`);
  },
};

const SUB_FIELDS: Option<string[] | undefined> = {
  default: undefined,
  updatable: false,
  parse(json, name) {
    const names = (Array.isArray(json) ? json : [json]).map((each) => String(scalarOf(each, name)));
    if (names.every((each) => each.trim() !== '' && !each.includes('.'))) return names;
    throw mappingError(`The names in [${name}] cannot be empty or contain '.'`);
  },
};

const OPTIONS = {
  dimension: learnt(integer(undefined, 1, MAX_DIMENSION)),
  indexing: kept(flag(false)),
  lazy_indexing: kept(flag(false)),
  algorithm: kept(oneOf('GRAPH', ALGORITHMS)),
  dim_type: kept(oneOf('float', ['float', 'binary'])),
  metric: learnt(kept(oneOf('euclidean', VECTOR_METRICS))),
  neighbors: kept(integer(64, 20, 255)),
  shrink: kept(SHRINK),
  scaling: kept(integer(50, 0, 128)),
  efc: kept(integer(200, 0, MAX_EF)),
  max_scan_num: kept(integer(10_000, 0, MAX_SCAN_NUM)),
  centroid_num: kept(integer(255, 0, 65_535)),
  fragment_num: kept(integer(0, 0, MAX_DIMENSION)),
  dict_name: text(undefined),
  offload_ivf: kept(flag(false)),
  sub_fields: SUB_FIELDS,
  meta: COMMON_OPTIONS.meta,
};
type Given = OptionValues<typeof OPTIONS>;

export const vectorType = defineFieldType({
  options: OPTIONS,
  notSupported: [],
  isStrict: true,

  tidy(options) {
    if (options.dim_type === 'binary') options.metric ??= 'hamming';
  },

  create(name, options, settings) {
    const problem = readSetting(settings, 'index.vector')
      ? problemWith(options)
      : 'needs an index created with [index.vector] set to true';
    if (problem) throw mappingError(`Field [${name}] of type [vector] ${problem}`);
    const { dimension = 0, indexing, algorithm, neighbors, shrink, scaling, efc, dict_name: dictionary } = options;
    const hasGraph = indexing && algorithm !== 'FLAT' && dictionary === undefined;
    const labels = options.sub_fields?.map(
      (key) => [key, keywordField(`${name}.${key}`, 'keyword', {}, settings)] as const,
    );
    return vectorField({
      name,
      type: 'vector',
      dimension,
      element: options.dim_type === 'binary' ? 'bit' : 'float',
      metric: options.metric,
      graph: hasGraph ? { neighbors, shrink, scaling, efc, maxScanNum: options.max_scan_num } : undefined,
      lists: dictionary === undefined ? undefined : { dictionary, isOffloaded: options.offload_ivf },
      quantizer: indexing ? quantizerOf(options) : undefined,
      isLazy: options.lazy_indexing,
      ef: 200,
      labels: algorithm === 'PV_GRAPH' ? new Map(labels) : undefined,
    });
  },
});

function problemWith({ dimension, indexing, algorithm, dict_name: dictionary, ...rest }: Given): string | undefined {
  const isIvf = algorithm.startsWith('IVF');
  if (isIvf && dictionary === undefined) return `needs a [dict_name] for the algorithm [${algorithm}]`;
  if (!isIvf && dictionary !== undefined) return 'takes a [dict_name] only with [IVF_GRAPH] or [IVF_GRAPH_PQ]';
  if (!isIvf && dimension === undefined) return 'needs a [dimension]';
  if (!indexing && (isIvf || rest.lazy_indexing))
    return `needs [indexing: true] for [${isIvf ? algorithm : 'lazy_indexing'}]`;
  if (rest.sub_fields && algorithm !== 'PV_GRAPH') return 'takes [sub_fields] only with [PV_GRAPH]';
  return undefined;
}

function quantizerOf({
  algorithm,
  centroid_num: coarseCount,
  fragment_num: fragmentCount,
}: Given): Quantizer | undefined {
  if (algorithm.endsWith('_PQ')) return { encoding: 'product', coarseCount, fragmentCount };
  if (algorithm === 'GRAPH_SQ8') return { encoding: 'int8' };
  return algorithm === 'GRAPH_SQ4' ? { encoding: 'int4' } : undefined;
}
