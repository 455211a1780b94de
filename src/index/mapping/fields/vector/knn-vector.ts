import { unsupported } from '../../../../common/errors.ts';
import { isJsonObject, type JsonObject } from '../../../../json/value.ts';
import { Members } from '../../../../request/members.ts';
import { readSetting } from '../../../../settings/settings.ts';
import {
  COMMON_OPTIONS,
  defineFieldType,
  flag,
  integer,
  mappingError,
  OBJECT,
  oneOf,
  scalarOf,
  text,
} from '../../options.ts';
import type { Metric } from './values.ts';
import { hasCodes, hnsw, MAX_EF, USUAL_PRODUCT_QUANTIZER, vectorField, type Quantizer } from './vector-field.ts';

export const SPACE_TYPES = new Map<string, Metric>([
  ['l2', 'euclidean'],
  ['cosinesimil', 'cosine'],
  ['innerproduct', 'inner_product'],
  ['l1', 'manhattan'],
  ['linf', 'chebyshev'],
  ['hamming', 'hamming'],
]);

const ELEMENTS = { FLOAT: 'float', BYTE: 'byte', BINARY: 'bit' } as const;
const UPPER_CASE = oneOf<keyof typeof ELEMENTS>('FLOAT', ['FLOAT', 'BYTE', 'BINARY']);
/** It is written in lower case, and shown in upper. */
const DATA_TYPE: typeof UPPER_CASE = {
  ...UPPER_CASE,
  parse: (json, name) => UPPER_CASE.parse(String(scalarOf(json, name)).toUpperCase(), name),
};
const COMPRESSIONS = new Map<string, Quantizer | undefined>([
  ['1x', undefined],
  ['2x', { encoding: 'int8' }],
  ['4x', { encoding: 'int8' }],
  ['8x', { encoding: 'int4' }],
  ['16x', USUAL_PRODUCT_QUANTIZER],
  ['32x', USUAL_PRODUCT_QUANTIZER],
]);

interface Method {
  readonly isFlat: boolean;
  readonly engine: string | undefined;
  readonly spaceType: string | undefined;
  readonly m: number;
  readonly efConstruction: number;
  readonly ef: number | undefined;
  readonly quantizer: Quantizer | undefined;
}

export const knnVectorType = defineFieldType({
  options: {
    store: COMMON_OPTIONS.store,
    doc_values: flag(true),
    dimension: integer(undefined, 1),
    data_type: DATA_TYPE,
    meta: COMMON_OPTIONS.meta,
    method: OBJECT,
    mode: text(undefined),
    compression_level: text(undefined),
    space_type: text(undefined),
    engine: text(undefined),
  },
  notSupported: ['model_id'],

  tidy(options) {
    const { method } = options;
    if (!isJsonObject(method)) return;
    const { engine = options.engine ?? 'faiss', name = null, parameters = {} } = method;
    const spaceType = method.space_type ?? options.space_type ?? (options.data_type === 'BINARY' ? 'hamming' : 'l2');
    options.method = { ...{ engine, space_type: spaceType, name, parameters }, ...method };
  },

  create(name, { dimension, data_type: dataType, mode, compression_level: compression, ...options }, settings) {
    if (dimension === undefined) throw mappingError(`Dimension value missing for vector: ${name}`);
    if (dataType === 'BINARY' && dimension % 8 !== 0)
      throw mappingError(`The dimension of the binary field [${name}] must be a multiple of 8`);
    const method = readMethod(options.method ?? { name: 'hnsw' });
    const spaceType = method.spaceType ?? options.space_type ?? (dataType === 'BINARY' ? 'hamming' : 'l2');
    if (spaceType !== (options.space_type ?? spaceType))
      throw mappingError(`Field [${name}] has one [space_type] in its [method] and another beside it`);
    const metric = SPACE_TYPES.get(spaceType.toLowerCase());
    if (!metric)
      throw mappingError(`Unable to find space: ${spaceType}. Valid values are: ${[...SPACE_TYPES.keys()].join(', ')}`);
    if (mode !== undefined) oneOf('in_memory', ['in_memory', 'on_disk']).parse(mode, 'mode');
    const level = compression ?? (mode === 'on_disk' ? '32x' : '1x');
    oneOf('1x', [...COMPRESSIONS.keys()]).parse(level, 'compression_level');
    const space = { name, dimension, element: ELEMENTS[dataType], metric };
    const hasGraph = !method.isFlat && (options.method !== undefined || readSetting(settings, 'index.knn'));
    return vectorField({
      ...space,
      type: 'knn_vector',
      graph: hasGraph ? hnsw(method.m, method.efConstruction) : undefined,
      quantizer: hasGraph && hasCodes(space) ? (method.quantizer ?? COMPRESSIONS.get(level)) : undefined,
      boundsProduct: metric === 'inner_product' && (method.engine ?? options.engine) === 'lucene',
      ef: method.ef ?? readSetting(settings, 'index.knn.algo_param.ef_search'),
    });
  },
});

function readMethod(json: JsonObject): Method {
  const members = new Members(json, 'method', 'mapper_parsing_exception').skipNulls();
  const name = members.choice('name', ['hnsw', 'flat', 'ivf'], 'mapper_parsing_exception');
  const spaceType = members.string('space_type');
  const parameters = new Members(members.object('parameters') ?? {}, 'parameters', 'mapper_parsing_exception');
  const engine = members.string('engine');
  members.finish();
  if (name === undefined) throw mappingError('name needs to be set');
  if (name === 'ivf') throw unsupported('the method [ivf] (see the algorithm [IVF_GRAPH] of the type [vector])');
  const count = (key: string): number | undefined => {
    const given = parameters.any(key);
    return given === undefined ? undefined : integer(0, 1, MAX_EF).parse(given, key);
  };
  const [m = 16, efConstruction = 100, ef] = ['m', 'ef_construction', 'ef_search'].map(count);
  const encoder = parameters.object('encoder');
  parameters.finish();
  return {
    isFlat: name === 'flat',
    engine,
    spaceType,
    m,
    efConstruction,
    ef,
    quantizer: encoder && readEncoder(encoder),
  };
}

/** Its other parameters tune codes, on which no score depends. */
function readEncoder(json: JsonObject): Quantizer | undefined {
  const members = new Members(json, 'encoder', 'mapper_parsing_exception');
  const name = members.choice('name', ['flat', 'sq', 'pq', 'binary'], 'mapper_parsing_exception');
  const parameters = new Members(members.object('parameters') ?? {}, 'parameters', 'mapper_parsing_exception');
  members.finish();
  if (name === 'sq') return { encoding: (parameters.integer('bits') ?? 8) <= 4 ? 'int4' : 'int8' };
  if (name === 'pq') return { ...USUAL_PRODUCT_QUANTIZER, fragmentCount: Math.max(parameters.integer('m') ?? 0, 0) };
  return name === 'binary' ? USUAL_PRODUCT_QUANTIZER : undefined;
}
