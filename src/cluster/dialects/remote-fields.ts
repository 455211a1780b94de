import { createHash } from 'node:crypto';
import { perState } from '../../backend/node-state.ts';
import { ApiError } from '../../common/errors.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { parseProperty } from '../../index/mapping/parse-mapping.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { mentionsSemanticText } from '../../index/mapping/semantic-fields.ts';
import { parseJson } from '../../json/parse.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject } from '../../json/value.ts';
import type { Settings } from '../../settings/settings.ts';
import type { SharedState } from '../state/shared-state.ts';
import { SYSTEM_INDEX } from '../state/system-index.ts';
import { fromRemoteSettings } from './index-settings.ts';

/*
 * A vector field is a `knn_vector` on the cluster, whose `meta.ballast` is the key of the mapping that the user wrote, in
 * the shared state. One with sub-fields is an object, and its member `data` is the `knn_vector`. A `semantic_text` is a
 * `text` with such a key.
 */
export interface RemoteField {
  readonly field: VectorField;
  /** The name of the `knn_vector`. */
  readonly remoteName: string;
  /** Whether the cluster's `knn` query can answer for it. Otherwise it is scanned. */
  readonly hasGraph: boolean;
  /** The path of the nested object that it lies in. */
  readonly nestedPath: string | undefined;
  /** Its mapping in its own dialect. */
  readonly mapping: JsonObject;
}

export const DATA = 'data';
const KNN_OPTIONS = ['type', 'dimension', 'data_type', 'space_type'];

/** A field's key depends on its mapping alone, so storing one twice does no harm. */
export function keyOf(mappingText: string): string {
  return createHash('sha256').update(mappingText).digest('base64url').slice(0, 24);
}

export const hasSemanticFields = perState(({ dialectFields }) =>
  [...dialectFields.values()].some(mentionsSemanticText),
);

/** The key that a field of the cluster carries, on itself or on its `data`. */
export function keyIn(json: Json): string | undefined {
  const key = member(json, 'meta', 'ballast');
  const ofData = member(json, 'properties', DATA, 'meta', 'ballast');
  if (typeof ofData === 'string' && ofData.startsWith('^')) return ofData.slice(1);
  return typeof key === 'string' && !key.startsWith('^') ? key : undefined;
}

export async function mappingBehind(key: string, state: SharedState): Promise<JsonObject> {
  const text = state.current.dialectFields.get(key) ?? (await state.refresh()).dialectFields.get(key);
  if (text !== undefined) return parseJson(text) as JsonObject;
  throw new ApiError(
    'corrupt_index_exception',
    `[${SYSTEM_INDEX}] lacks the mapping [${key}] of a vector field; put that mapping again`,
  );
}

/** The field as the built-in engine would have it. */
export function fieldOf(name: string, mapping: JsonObject, settings: Settings): VectorField {
  const parts = name.split('.');
  const leaf = parseProperty(name, mapping);
  const root = parts.reduceRight<typeof leaf>(
    (child, part) => ({ kind: 'object', properties: new Map([[part, child]]) }),
    leaf,
  );
  const own = Object.entries(settings).filter(([setting]) => /^index\.(vector|bpack|knn|codec)/.test(setting));
  return new Schema(root as typeof root & { kind: 'object' }, Object.fromEntries(own)).field(name) as VectorField;
}

/** The vector fields of an index, also those that were mapped without the gateway. */
export async function fieldsIn(
  mapping: Json,
  remoteSettings: Json,
  state: SharedState,
): Promise<Map<string, RemoteField>> {
  const found = new Map<string, RemoteField>();
  const aliases: [name: string, path: string][] = [];
  const settings = { ...fromRemoteSettings(remoteSettings), 'index.vector': 'true' };
  async function visit(object: Json, prefix: string, nestedPath: string | undefined): Promise<void> {
    for (const [part, json] of entriesIn(member(object, 'properties'))) {
      if (!isJsonObject(json)) continue;
      const [name, key] = [prefix + part, keyIn(json)];
      if (json.type === 'text') continue;
      if (json.type === 'alias') aliases.push([name, json.path as string]);
      if (key === undefined && (json.type !== 'knn_vector' || json.dimension === undefined)) {
        await visit(json, `${name}.`, json.type === 'nested' ? name : nestedPath);
        continue;
      }
      const written = key === undefined ? ownMappingOf(json) : await mappingBehind(key, state);
      const field = fieldOf(name, written, settings);
      const remote = json.type === 'knn_vector' ? json : member(json, 'properties', DATA);
      const hasGraph =
        key === undefined
          ? member(remoteSettings, 'index', 'knn') === 'true'
          : member(remote, 'method') !== undefined && isSearchedByGraph(field);
      found.set(name, {
        field,
        remoteName: remote === json ? name : `${name}.${DATA}`,
        hasGraph,
        nestedPath,
        mapping: written,
      });
    }
  }
  await visit(mapping, '', undefined);
  for (const [name, path] of aliases) if (found.has(path)) found.set(name, found.get(path) as RemoteField);
  return found;
}

/** The cluster's graphs lack two of the metrics. */
export function isSearchedByGraph({ graph, metric }: VectorField): boolean {
  return graph !== undefined && metric !== 'manhattan' && metric !== 'chebyshev';
}

/** For a `knn_vector` that was mapped without the gateway: the options that the engine's parser needs. */
function ownMappingOf(json: JsonObject): JsonObject {
  const spaceType = member(json, 'method', 'space_type') ?? json.space_type;
  const kept = Object.entries({ ...json, space_type: spaceType }).filter(
    ([name, value]) => KNN_OPTIONS.includes(name) && value !== undefined,
  );
  return Object.assign(Object.create(null) as JsonObject, Object.fromEntries(kept));
}
