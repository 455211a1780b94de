import type { JsonObject } from '../../../../json/value.ts';
import { Members } from '../../../../request/members.ts';
import {
  alwaysKept,
  COMMON_OPTIONS,
  defineFieldType,
  except,
  flag,
  integer,
  kept,
  learnt,
  mappingError,
  OBJECT,
  oneOf,
} from '../../options.ts';
import type { Scoring } from './scores.ts';
import { MAX_DIMENSION, type Element, type Metric } from './values.ts';
import { hnsw, USUAL_PRODUCT_QUANTIZER, vectorField, type Quantizer, type VectorDefinition } from './vector-field.ts';

const METRICS = {
  l2_norm: 'euclidean',
  cosine: 'cosine',
  dot_product: 'inner_product',
  max_inner_product: 'inner_product',
} as const satisfies Record<string, Metric>;
type Similarity = keyof typeof METRICS;

/** The flat types are scanned exactly. Product codes stand in for those of one bit, which are as small. */
const GRAPH_TYPES = new Map<string, Quantizer | undefined>([
  ['hnsw', undefined],
  ['int8_hnsw', { encoding: 'int8' }],
  ['int4_hnsw', { encoding: 'int4' }],
  ['bbq_hnsw', USUAL_PRODUCT_QUANTIZER],
  ['bbq_disk', USUAL_PRODUCT_QUANTIZER],
]);
const INDEX_TYPES = [...GRAPH_TYPES.keys(), 'flat', 'int8_flat', 'int4_flat', 'bbq_flat'];
const TUNING = ['confidence_interval', 'rescore_vector', 'cluster_size', 'default_visit_percentage', 'on_disk_rescore'];

export const denseVectorType = defineFieldType({
  options: {
    element_type: kept(except(oneOf('float', ['float', 'byte', 'bit', 'bfloat16']), ['bfloat16'])),
    dims: learnt(integer(undefined, 1, 8 * MAX_DIMENSION)),
    index: alwaysKept(flag(true)),
    similarity: kept(oneOf<Similarity>('cosine', Object.keys(METRICS) as Similarity[])),
    index_options: OBJECT,
    meta: COMMON_OPTIONS.meta,
  },
  notSupported: [],

  tidy(options) {
    if (options.index) options.similarity ??= options.element_type === 'bit' ? 'l2_norm' : 'cosine';
    else for (const name of ['similarity', 'index_options']) if (name in options) throw onlyIfIndexed(name);
  },

  create(name, { element_type: elementType, dims: dimension = 0, index, ...options }) {
    const element = elementType as Element;
    // A field that is only for scripts may hold any vector.
    const similarity = index ? options.similarity : 'l2_norm';
    if (element === 'bit' && (similarity !== 'l2_norm' || dimension % 8 !== 0))
      throw mappingError(`The bit vectors of field [${name}] need [l2_norm], and [dims] that are a multiple of 8`);
    return vectorField({
      name,
      type: 'dense_vector',
      dimension,
      element,
      metric: element === 'bit' ? 'hamming' : METRICS[similarity],
      needsUnitLength: similarity === 'dot_product' && element === 'float',
      scoring: scoringOf(similarity, element, dimension),
      spelling: 'big-endian',
      ...(index && methodOf(options.index_options ?? { type: 'hnsw' })),
    });
  },
});

function onlyIfIndexed(name: string): Error {
  return mappingError(`Field [${name}] can only be specified for a field of type [dense_vector] when it is indexed`);
}

function scoringOf(similarity: Similarity, element: Element, dimension: number): Scoring | undefined {
  if (element === 'bit') return (distance) => (dimension - distance) / dimension;
  if (similarity !== 'dot_product') return undefined;
  return (distance) => Math.max(0.5 - distance / (element === 'byte' ? 32_768 * dimension : 2), 0);
}

function methodOf(json: JsonObject): Pick<VectorDefinition, 'graph' | 'quantizer'> {
  const members = new Members(json, 'index_options', 'mapper_parsing_exception');
  const type = members.choice('type', INDEX_TYPES, 'mapper_parsing_exception');
  const m = integer(0, 1, 512).parse(members.any('m') ?? 16, 'm');
  const efConstruction = integer(0, 1, 3200).parse(members.any('ef_construction') ?? 100, 'ef_construction');
  for (const name of TUNING) members.any(name);
  members.finish();
  if (type === undefined) throw mappingError('[index_options] requires field [type] to be configured');
  return GRAPH_TYPES.has(type) ? { graph: hnsw(m, efConstruction), quantizer: GRAPH_TYPES.get(type) } : {};
}
