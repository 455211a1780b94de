import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument, unsupported, validationFailed } from '../../common/errors.ts';
import { mergeMappings } from '../../index/mapping/merge-mapping.ts';
import { mappingError } from '../../index/mapping/options.ts';
import { parseMapping } from '../../index/mapping/parse-mapping.ts';
import { Schema } from '../../index/mapping/schema.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { renderCause } from '../../json/error-body.ts';
import { isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { optionalJson } from '../../request/bodies.ts';
import { Members } from '../../request/members.ts';
import { waitFor, type Task } from '../../runtime/job.ts';
import { parseIndexSettings, updateIndexSettings } from '../../settings/index-settings.ts';
import { checkIndexName, resolveIndices } from '../index-names.ts';
import type { ThreadReply } from '../protocol.ts';
import { shardCountsOf, summarizeShards } from '../shard-counts.ts';
import type { CatalogEntry } from './catalog.ts';
import type { WriteAction, WriteCall } from './write-action.ts';

const ACKNOWLEDGED = jsonReply({ acknowledged: true });
/** Mappings and settings are parsed whole, on the thread that all writes share. */
const LARGEST_BODY = 10 * 1024 * 1024;

export const createIndex: WriteAction = function* (call) {
  const { params, catalog } = call;
  const name = params.required('index');
  params.accept('wait_for_active_shards', ...CLUSTER_TIMEOUTS);
  params.finish();
  const members = new Members(objectBody(call) ?? {}, 'create index', 'parse_exception');
  const settingsJson = members.object('settings') ?? {};
  const mappingJson = members.object('mappings') ?? {};
  if (Object.keys(members.object('aliases') ?? {}).length > 0) throw unsupported('[aliases]');
  members.finish();
  if (mappingJson._doc !== undefined) throw illegalArgument('The mapping definition cannot be nested under a type');
  checkIndexName(name);
  const settings = parseIndexSettings(settingsJson);
  yield catalog.create(
    name,
    asMappingErrors(() => new Schema(parseMapping(mappingJson), settings)),
  );
  return jsonReply({ acknowledged: true, shards_acknowledged: true, index: name });
};

export const deleteIndex: WriteAction = function* (call) {
  for (const entry of targetsOf(call)) yield call.catalog.delete(entry);
  return ACKNOWLEDGED;
};

export const putMapping: WriteAction = function* (call) {
  call.params.accept('write_index_only');
  const entries = targetsOf(call);
  const update = parseMapping(requiredObjectBody(call));
  return yield* changeSchemas(entries, ({ mapping, settings }) => new Schema(mergeMappings(mapping, update), settings));
};

export const putSettings: WriteAction = function* (call) {
  const keepsExisting = call.params.boolean('preserve_existing') ?? false;
  call.params.accept('flat_settings');
  const entries = targetsOf(call);
  const body = requiredObjectBody(call);
  const changes = isJsonObject(body.settings) ? body.settings : body;
  return yield* changeSchemas(entries, ({ mapping, settings }) => {
    const updated = updateIndexSettings(settings, changes);
    return new Schema(mapping, keepsExisting ? { ...updated, ...settings } : updated);
  });
};

export const refresh: WriteAction = (call) => broadcast(targetsOf(call), (writer) => writer.refresh());

export const flush: WriteAction = (call) => {
  call.params.boolean('force');
  call.params.boolean('wait_if_ongoing');
  return broadcast(targetsOf(call), (writer) => writer.commit());
};

export const forceMerge: WriteAction = (call) => {
  const { params } = call;
  const given = params.integer('max_num_segments') ?? -1;
  const onlyExpungeDeletes = params.boolean('only_expunge_deletes') ?? false;
  const commits = params.boolean('flush') ?? true;
  if (given < 1 && given !== -1) throw illegalArgument(`[max_num_segments] must be at least 1, got [${given}]`);
  if (onlyExpungeDeletes && given !== -1)
    throw validationFailed('cannot set only_expunge_deletes and max_num_segments at the same time');
  if (params.boolean('wait_for_completion') === false) throw unsupported('[wait_for_completion=false]');
  params.boolean('primary_only');
  return broadcast(targetsOf(call), async (writer) => {
    await writer.forceMerge({ maxSegments: given === -1 ? undefined : given, onlyExpungeDeletes });
    if (commits) await writer.commit();
  });
};

function targetsOf({ params, catalog }: WriteCall): CatalogEntry[] {
  const entries = resolveIndices(params, catalog.indices);
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  return entries;
}

/** If any index refuses the change, none gets it. */
function* changeSchemas(entries: readonly CatalogEntry[], change: (schema: Schema) => Schema): Task<ThreadReply> {
  const changes = entries.map(({ writer }) => ({ writer, schema: change(writer.schema) }));
  for (const { writer, schema } of changes) writer.setSchema(schema);
  yield Promise.all(changes.map(({ writer }) => writer.sync()));
  return ACKNOWLEDGED;
}

/** Does something to each index. One that fails is reported among the shards, unless they all do. */
function* broadcast(
  entries: readonly CatalogEntry[],
  action: (writer: IndexWriter) => Promise<void> | void,
): Task<ThreadReply> {
  const succeeded: IndexWriter[] = [];
  const failed: { entry: CatalogEntry; error: ApiError }[] = [];
  for (const entry of entries) {
    try {
      const { writer } = entry;
      yield* waitFor(Promise.resolve(action(writer)));
      succeeded.push(writer);
    } catch (error) {
      failed.push({ entry, error: ApiError.from(error) });
    }
  }
  if (failed.length > 0 && succeeded.length === 0) throw failed[0].error;
  const shards = summarizeShards(succeeded.map(({ metadata }) => metadata.settings));
  for (const { entry } of failed) {
    const { primaries } = shardCountsOf(entry.opened instanceof ApiError ? {} : entry.opened.metadata.settings);
    shards.total += primaries;
    shards.failed += primaries;
  }
  const failures = failed.map(({ entry, error }) => ({ shard: 0, index: entry.name, reason: renderCause(error) }));
  return jsonReply({ _shards: { ...shards, failures: failures.length > 0 ? failures : undefined } });
}

function objectBody({ body }: WriteCall): JsonObject | undefined {
  if (body.length > LARGEST_BODY)
    throw illegalArgument(`mappings and settings may be at most [${LARGEST_BODY}] bytes long`);
  let json: Json | undefined;
  try {
    json = optionalJson(body);
  } catch (error) {
    const cause = ApiError.from(error);
    throw new ApiError('parse_exception', `Failed to parse content to map: ${cause.message}`, { cause });
  }
  if (json === undefined || isJsonObject(json)) return json;
  throw new ApiError('parse_exception', 'the request body must be an object');
}

function requiredObjectBody(call: WriteCall): JsonObject {
  const json = objectBody(call);
  if (!json) throw new ApiError('parse_exception', 'request body is required');
  return json;
}

function asMappingErrors(build: () => Schema): Schema {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof ApiError) || error.message.startsWith('Limit of ')) throw error;
    throw mappingError(`Failed to parse mapping [_doc]: ${error.message}`, error);
  }
}
