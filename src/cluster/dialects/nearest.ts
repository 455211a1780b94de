import { componentsOf } from '../../index/mapping/fields/vector/values.ts';
import type { Json, JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { leastScoreWithin, type NearestQuery } from '../../search/vector/nearest-query.ts';
import type { RemoteIndex } from '../remote-indices.ts';
import { byLevels, withLabels } from './filters.ts';
import { graphMetricOf } from './mappings.ts';
import type { RemoteField } from './remote-fields.ts';
import { knnScore, spelt } from './scripts.ts';

const LARGEST_FLOAT = 3.4e38;
/** The cluster's codes are measured again on the vectors, so that scores are exact. */
const OVERSAMPLE = 2;

/** One query for neighbours on one index, in the cluster's terms. */
export class RemoteNearest {
  private readonly vector: Float32Array;
  private readonly objects: Json[];
  private readonly documents: Json[];

  constructor(
    private readonly query: NearestQuery,
    readonly remote: RemoteField,
    readonly index: RemoteIndex,
    filters: readonly Json[],
  ) {
    const { field, nestedPath } = remote;
    this.vector = componentsOf(query.vector, field, query.spelling);
    const named = filters.map((filter) => (field.labels ? withLabels(filter, remote, index) : filter));
    const parts = named.map((filter) =>
      nestedPath === undefined ? { objects: [filter], documents: [] } : byLevels(filter, nestedPath),
    );
    this.objects = parts.flatMap(({ objects }) => objects);
    this.documents = parts.flatMap(({ documents }) => documents);
  }

  /** The plug-in finds `k` in each shard, and tests a filter on nested objects against their whole document. */
  get isDirect(): boolean {
    return this.usesGraph && this.index.shards === 1;
  }

  /** The plug-in's own query. */
  knn(k: number): JsonOutputObject {
    const { query, remote } = this;
    const filters = [...this.objects, ...this.documents];
    const ef = query.ef ?? remote.field.ef ?? 100;
    const options = {
      vector: spelt(this.vector),
      k,
      filter: filters.length > 0 ? { bool: { filter: filters } } : undefined,
      method_parameters: { ef_search: Math.max(ef, k) },
      rescore:
        remote.field.quantizer && remote.field.element === 'float'
          ? { oversample_factor: query.oversample ?? OVERSAMPLE }
          : undefined,
      expand_nested_docs: query.expandsNested,
    };
    return { knn: { [remote.remoteName]: options } };
  }

  /** A whole query whose best hits are the nearest documents, with the scores of the dialect. */
  ranking(k: number): JsonOutput {
    const { nestedPath: path } = this.remote;
    const inner = this.scored(this.usesGraph ? this.knn(k) : this.exact(), 1);
    if (path === undefined) return inner;
    return { bool: { must: { nested: { path, score_mode: 'max', query: inner } }, filter: this.documents } };
  }

  /** Scores all that pass the filter, or those of them in the documents with these ids. */
  exact(ids?: readonly string[]): JsonOutputObject {
    const { remote } = this;
    const filter = [
      { exists: { field: remote.remoteName } },
      ...(ids ? [{ ids: { values: ids } }] : []),
      ...this.objects,
    ];
    const metric = graphMetricOf(remote.field);
    // On bytes the plug-in's script gives twice what its query does.
    const boost = metric === 'cosine' && remote.field.element === 'byte' ? 0.5 : 1;
    return { script_score: { query: { bool: { filter } }, script: knnScore(remote, this.vector, metric), boost } };
  }

  /** Puts the cluster's scores on the dialect's scale, and keeps those within the radius. */
  scored(query: JsonOutputObject, boost: number): JsonOutput {
    const { field } = this.remote;
    const { radius } = this.query;
    let scaled: JsonOutput = query;
    const script = scaleOf(this.remote);
    if (script) scaled = { script_score: { query, script } };
    if (radius)
      scaled = {
        function_score: { query: scaled, min_score: Math.min(leastScoreWithin(radius, field), LARGEST_FLOAT) },
      };
    return boost === 1 ? scaled : { bool: { must: scaled, boost } };
  }

  private get usesGraph(): boolean {
    const { hasGraph, nestedPath } = this.remote;
    return hasGraph && (nestedPath === undefined || this.objects.length === 0);
  }
}

/** Where Elasticsearch scores otherwise than the plug-in does. */
function scaleOf({ field: { type, element, dimension }, mapping }: RemoteField): JsonOutput | undefined {
  if (type !== 'dense_vector') return undefined;
  const params = { dims: dimension };
  if (element === 'bit') return { source: '(params.dims - Math.round(1 / _score - 1)) / (double) params.dims', params };
  if (element !== 'byte' || mapping.similarity !== 'dot_product') return undefined;
  return { source: '0.5 + (_score < 1 ? 1 - 1 / _score : _score - 1) / (32768.0 * params.dims)', params };
}
