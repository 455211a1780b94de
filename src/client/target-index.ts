import { propertiesOf, semanticFieldsOf, SEMANTIC_TEXT } from '../index/mapping/semantic-fields.ts';
import { emptyRecord, entriesIn, member, type Json, type JsonObject } from '../json/value.ts';
import { ClientError, persistently, type Endpoint } from './endpoint.ts';

/** What the commands embed into. */
const SEMANTIC_FIELD = 'semantic';
export const WORDS: JsonObject = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } };

/** The fields whose texts are searched by meaning. */
export interface Embed {
  readonly fields: readonly string[];
  /** Is asked only if a mapping needs it, since it may have to install the model. */
  modelId(): Promise<string>;
  /** As the user named it. */
  readonly namedModel: string | undefined;
}

/** Undefined if there is no such index. For an alias, that of its last index. */
export async function readMapping(endpoint: Endpoint, index: string): Promise<JsonObject | undefined> {
  if (/[*,]|^_|^$/.test(index)) throw new ClientError(`"${index}" cannot be the name of one index`);
  const found = await endpoint.find(`/${encodeURIComponent(index)}/_mapping`);
  return member(entriesIn(found).at(-1)?.[1], 'mappings') as JsonObject | undefined;
}

/** The mappings of the fields that are no objects and no multi-fields, by their full names. */
export function leavesOf(mapping: Json | undefined): Map<string, JsonObject> {
  const leaves = [...propertiesOf(mapping)].filter(
    ({ name, owner, json }) => name === owner && json.properties === undefined,
  );
  return new Map(leaves.map(({ name, json }) => [name, json]));
}

/** Creates the index, or adds the fields that it lacks. Returns its mapping. */
export async function prepareIndex(
  endpoint: Endpoint,
  index: string,
  fields: ReadonlyMap<string, JsonObject>,
  embed: Embed | undefined,
  root: JsonObject = {},
): Promise<JsonObject> {
  const existing = await readMapping(endpoint, index);
  const known = [...propertiesOf(existing)];
  const isTaken = (name: string): boolean =>
    known.some(
      (other) =>
        other.name === name ||
        (name.startsWith(`${other.name}.`) && !other.json.properties && other.json.type !== 'object'),
    );
  const added = new Map([...fields].filter(([name]) => !isTaken(name)));
  if (embed) await addEmbedding(added, existing, embed, index);
  const mappings = { ...root, properties: Object.assign(emptyRecord<Json>(), Object.fromEntries(added)) };
  const path = `/${encodeURIComponent(index)}`;
  if (!existing) await endpoint.ask(`PUT ${path}`, { mappings, settings: settingsFor(added.size) });
  else if (added.size > 0)
    await persistently(() => endpoint.ask(`PUT ${path}/_mapping`, { properties: mappings.properties }));
  return (await readMapping(endpoint, index)) as JsonObject;
}

/** A text field counts twice, with its keyword. */
function settingsFor(fieldCount: number): JsonObject | undefined {
  return fieldCount > 400 ? { 'index.mapping.total_fields.limit': 2 * fieldCount + 1000 } : undefined;
}

async function addEmbedding(
  added: Map<string, JsonObject>,
  existing: JsonObject | undefined,
  embed: Embed,
  index: string,
): Promise<void> {
  if (existing) {
    const wanted = [...new Set(embed.fields)].sort().join();
    const field = semanticFieldsOf(existing).find(
      ({ name, sources }) => name === wanted || sources.slice(1).join() === wanted,
    );
    if (field && (embed.namedModel ?? field.inferenceId).toLowerCase() === field.inferenceId.toLowerCase()) return;
    throw new ClientError(
      `the index ${index} exists, and does not embed ${embed.fields.join(', ')} in that way: delete it, or name another`,
    );
  }
  if (added.has(SEMANTIC_FIELD))
    throw new ClientError(`--embed adds a field "${SEMANTIC_FIELD}", which the data has already`);
  for (const name of embed.fields) added.set(name, { ...(added.get(name) ?? WORDS), copy_to: SEMANTIC_FIELD });
  added.set(SEMANTIC_FIELD, { type: SEMANTIC_TEXT, inference_id: await embed.modelId(), join_values: true });
}

/** One line for each field. */
export function describeMapping(mapping: JsonObject): string[] {
  const leaves = leavesOf(mapping);
  const width = Math.min(Math.max(0, ...[...leaves.keys()].map(({ length }) => length)), 40);
  return [...leaves].map(([name, json]) => {
    const semantic = semanticFieldsOf(mapping).find((field) => field.name === name);
    const details = [
      ...entriesIn(json.fields).map(([part]) => `with ${name}.${part}`),
      ...(semantic ? [`of ${semantic.sources.slice(1).join(', ') || name} by ${semantic.inferenceId}`] : []),
    ];
    return `  ${name.padEnd(width)}  ${[json.type as string, ...details].join(', ')}`;
  });
}

/** Embedding takes so long that small batches cost nothing, and keep the progress moving. */
export function batchSizeFor(mapping: JsonObject): number {
  return semanticFieldsOf(mapping).length > 0 ? 128 : 5000;
}
