import { readSetting } from '../../../../settings/settings.ts';
import { COMMON_OPTIONS, defineFieldType, integer, mappingError, type FieldType } from '../../options.ts';
import type { Metric } from './values.ts';
import { hnsw, vectorField } from './vector-field.ts';

export const BPACK_SPACES = new Map<string, Metric>([
  ['cosine', 'cosine'],
  ['l2', 'euclidean'],
  ['dot_prod', 'inner_product'],
  ['innerproduct', 'inner_product'],
]);

export const bpackVectorType = bpackType('bpack_vector');
export const bpackKnnVectorType = bpackType('bpack_knn_vector');

/** The metric and the graph are the index's to choose. */
function bpackType(type: string): FieldType {
  return defineFieldType({
    options: { dims: integer(undefined, 2, 2048), meta: COMMON_OPTIONS.meta },
    notSupported: [],
    isStrict: true,

    create(name, { dims: dimension }, settings) {
      if (dimension === undefined) throw mappingError(`Field [${name}] of type [${type}] needs [dims]`);
      const hasGraph = type === 'bpack_knn_vector' && readSetting(settings, 'index.codec') === 'bpack_knn_hnsw';
      const m = readSetting(settings, 'index.bpack.knn.hnsw.m');
      return vectorField({
        name,
        type,
        dimension,
        element: 'float',
        metric: BPACK_SPACES.get(readSetting(settings, 'index.bpack.knn.hnsw.space')) as Metric,
        graph: hasGraph ? hnsw(m, readSetting(settings, 'index.bpack.knn.hnsw.ef_construction')) : undefined,
        ef: 512,
      });
    },
  });
}
