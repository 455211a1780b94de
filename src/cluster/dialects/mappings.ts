import { SPACE_TYPES } from '../../index/mapping/fields/vector/knn-vector.ts';
import { SPARSE_VECTOR } from '../../index/mapping/fields/vector/sparse-vector.ts';
import type { Metric } from '../../index/mapping/fields/vector/values.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { parseProperty } from '../../index/mapping/parse-mapping.ts';
import {
  INFERENCE_FIELDS,
  passagesMappingOf,
  propertiesOf,
  SEMANTIC_TEXT,
  semanticFieldsOf,
  type SemanticField,
} from '../../index/mapping/semantic-fields.ts';
import { renderProperty, type FieldMapping } from '../../index/mapping/tree.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject } from '../../json/value.ts';
import type { Settings } from '../../settings/settings.ts';
import { notOnCluster } from '../not-on-cluster.ts';
import { DATA, fieldOf, isSearchedByGraph, keyOf } from './remote-fields.ts';

const VECTOR_TYPES = ['vector', 'dense_vector', 'knn_vector', 'bpack_vector', 'bpack_knn_vector', SPARSE_VECTOR];
const KEPT_BY_TEXT = ['analyzer', 'search_analyzer', 'copy_to', 'fields'];
export const FLATTENED = 'flattened';
const DATA_TYPES = { float: 'float', byte: 'byte', bit: 'binary' };
/** In an index with graphs every field gets one, so those that are only scanned get the cheapest. */
const IDLE_GRAPH = { m: 2, ef_construction: 2 };

export interface MappingTarget {
  /** As the user wrote them. */
  readonly settings: Settings;
  readonly allowsGraphs: boolean;
  readonly engine: string;
}

/** Rewrites the fields that OpenSearch has under other types, in place, and notes what it did. */
export class MappingTranslator {
  /** The users' mappings of the fields, as text by key. */
  readonly originals = new Map<string, string>();
  /** The same by name, but for those of dynamic templates. */
  readonly byName = new Map<string, JsonObject>();
  /** Each names an equivalent that the cluster was given. */
  readonly warnings = new Set<string>();

  constructor(private readonly target: MappingTarget) {}

  translate(mapping: Json | undefined): void {
    const semantic = isJsonObject(mapping) ? semanticFieldsOf(parseJson(stringifyJson(mapping)) as JsonObject) : [];
    // Inner ones go first, so an outer one's original is made from the copy.
    for (const { name, json } of [...propertiesOf(mapping)].reverse()) {
      const field = semantic.find((each) => each.name === name);
      if (field) this.asText(field, json);
    }
    if (semantic.length > 0)
      (member(mapping, 'properties') as JsonObject)[INFERENCE_FIELDS] = passagesMappingOf(semantic);
    this.translateVectors(mapping, '');
  }

  private asText({ name, mapping }: SemanticField, json: JsonObject): void {
    const text = stringifyJson(renderProperty(parseProperty(name, mapping)));
    this.originals.set(keyOf(text), text);
    this.byName.set(name, mapping);
    for (const option of Object.keys(json)) if (!KEPT_BY_TEXT.includes(option)) delete json[option];
    Object.assign(json, { type: 'text', meta: { ballast: keyOf(text) } });
  }

  private translateVectors(mapping: Json | undefined, prefix: string): void {
    const properties = member(mapping, 'properties') as JsonObject;
    for (const [part, json] of entriesIn(properties)) {
      if (isJsonObject(json) && json.type === FLATTENED) this.flatten(prefix + part, json);
      if (isVector(json)) this.byName.set(prefix + part, json);
      if (isVector(json)) properties[part] = this.field(prefix + part, json);
      else this.translateVectors(json, `${prefix}${part}.`);
    }
    for (const template of [member(mapping, 'dynamic_templates') ?? []].flat().flatMap(entriesIn)) {
      const [name, json] = template;
      if (isJsonObject(json) && isVector(json.mapping))
        json.mapping = this.field(name.replaceAll('.', '_'), json.mapping);
    }
  }

  private flatten(name: string, json: JsonObject): void {
    json.type = 'flat_object';
    this.warnings.add(
      `field [${name}] is a [flat_object] on the cluster, whose keys cannot be sorted or aggregated on`,
    );
  }

  private field(name: string, json: JsonObject): JsonObject {
    if (json.type === SPARSE_VECTOR)
      throw notOnCluster(`The type [${SPARSE_VECTOR}] of field [${name}]`, 'use [rank_features]');
    const field = fieldOf(name, json, this.target.settings);
    if (field.lists)
      throw notOnCluster(
        `The algorithm of field [${name}]`,
        'its k-NN plug-in has no shared dictionaries; use [GRAPH] or [GRAPH_SQ8]',
      );
    if (field.awaitsValue) throw notOnCluster(`Field [${name}] without [dims]`, 'state them in the mapping');
    if (field.element === 'bit' && field.dimension % 8 !== 0)
      throw notOnCluster(`The dimension of field [${name}]`, 'bits must come in multiples of 8');
    const text = stringifyJson({ type: field.type, ...(parseProperty(name, json) as FieldMapping).options });
    const key = keyOf(text);
    this.originals.set(key, text);
    const labels = [...(field.labels?.keys() ?? [])];
    const remote = {
      type: 'knn_vector',
      dimension: field.dimension,
      data_type: DATA_TYPES[field.element],
      ...this.methodOf(field),
      meta: { ballast: labels.length > 0 ? `^${key}` : key },
    };
    if (labels.length === 0) return remote;
    return {
      dynamic: 'strict',
      properties: { [DATA]: remote, ...Object.fromEntries(labels.map((label) => [label, { type: 'keyword' }])) },
    };
  }

  private methodOf(field: VectorField): JsonObject {
    const { allowsGraphs, engine } = this.target;
    const { name, graph, quantizer, element } = field;
    const isSearched = allowsGraphs && isSearchedByGraph(field);
    const why = allowsGraphs
      ? 'the cluster has no graph for its metric'
      : 'its index was not created with vectors or [index.knn]';
    if (graph && !isSearched) this.warnings.add(`field [${name}] is scanned exactly: ${why}`);
    const spaceType = spaceTypeOf(
      field.metric === 'manhattan' || field.metric === 'chebyshev' ? 'euclidean' : graphMetricOf(field),
    );
    if (!allowsGraphs) return { space_type: spaceType };
    const parameters: JsonObject =
      graph && isSearched ? { m: graph.neighbors >> 1, ef_construction: Math.max(graph.efc, 2) } : { ...IDLE_GRAPH };
    const isQuantized = isSearched && quantizer !== undefined && element === 'float';
    if (isQuantized) parameters.encoder = { name: 'sq' };
    if (isQuantized && quantizer.encoding !== 'int8')
      this.warnings.add(`field [${name}] has the cluster's scalar codes, which take more memory than those asked for`);
    return { method: { name: 'hnsw', engine, space_type: spaceType, parameters } };
  }
}

/** Between vectors of length 1 the cosine is the inner product, and the cluster scores it as Elasticsearch does that. */
export function graphMetricOf({ metric, needsUnitLength }: VectorField): Metric {
  return needsUnitLength ? 'cosine' : metric;
}

export function spaceTypeOf(metric: Metric): string {
  return [...SPACE_TYPES].find(([, each]) => each === metric)?.[0] ?? metric;
}

export function hasVectors(mapping: Json | undefined): boolean {
  const templated = [member(mapping, 'dynamic_templates') ?? []]
    .flat()
    .flatMap(entriesIn)
    .map(([, json]) => member(json, 'mapping'));
  return (
    [...templated, ...entriesIn(member(mapping, 'properties')).map(([, json]) => json)].some(
      (json) => isVector(json) || hasVectors(json),
    ) || [...propertiesOf(mapping)].some(({ json }) => json.type === SEMANTIC_TEXT)
  );
}

function isVector(json: Json | undefined): json is JsonObject {
  return isJsonObject(json) && VECTOR_TYPES.includes(json.type as string);
}
