import { jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import { mergeMappings } from '../../index/mapping/merge-mapping.ts';
import { parseMapping } from '../../index/mapping/parse-mapping.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { isJsonObject } from '../../json/value.ts';
import { applyChanges, flattenIndexSettings } from '../../settings/flatten.ts';
import { updateIndexSettings } from '../../settings/index-settings.ts';
import { readSetting } from '../../settings/settings.ts';
import { checkCanOpen, checkStaysBlocked } from '../freezing/frozen-settings.ts';
import { CLOSED_SETTING, isClosed } from '../names/access.ts';
import type { Resolution } from '../names/resolve.ts';
import { withDictionaries } from '../vectors/dictionary-state.ts';
import {
  ACKNOWLEDGED,
  checkDestructive,
  metadataChange,
  requiredObjectBody,
  targetsOf,
} from '../write-thread/administration.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import { readActiveShards } from './active-shards.ts';
import { isTypedCall, withoutType } from './index-content.ts';

const TO_CHANGE: Resolution = { wildcards: ['open', 'closed'], requiresSome: true, access: 'writeMetadata' };
const BLOCKS = ['metadata', 'read', 'read_only', 'write'];

export const putMapping = metadataChange(async (call) => {
  const isTyped = isTypedCall(call.params);
  const entries = targetsOf(call, { ...TO_CHANGE, writeIndexOnly: call.params.boolean('write_index_only') });
  const body = requiredObjectBody(call);
  if (!isTyped && body._doc !== undefined) throw illegalArgument('Types cannot be provided in put mapping requests');
  const update = withDictionaries(parseMapping(withoutType(body, isTyped)), call.catalog.state.current);
  await changeSchemas(entries, ({ mapping, settings }) => new Schema(mergeMappings(mapping, update), settings));
  return ACKNOWLEDGED;
});

export const putSettings = metadataChange(async (call) => {
  const keepsExisting = call.params.boolean('preserve_existing');
  call.params.accept('flat_settings');
  const body = requiredObjectBody(call);
  const changes = isJsonObject(body.settings) ? body.settings : body;
  // A block must not keep itself from being lifted.
  const isOfBlocks = [...flattenIndexSettings(changes).keys()].every((name) => name.startsWith('index.blocks.'));
  const entries = targetsOf(call, isOfBlocks ? { ...TO_CHANGE, access: undefined } : TO_CHANGE);
  await changeSchemas(entries, ({ mapping, settings }, { metadata }) => {
    const updated = updateIndexSettings(settings, changes, { isClosed: isClosed(metadata), keepsExisting });
    checkStaysBlocked(metadata, updated);
    return new Schema(mapping, updated);
  });
  return ACKNOWLEDGED;
});

export const closeIndex = metadataChange(async (call) => {
  const { params, catalog } = call;
  if (!readSetting(catalog.settings, 'cluster.indices.close.enable')) {
    const reason = 'closing indices is disabled - set [cluster.indices.close.enable: true] to enable it';
    throw new ApiError('illegal_state_exception', reason);
  }
  checkDestructive(call, params.list('index') ?? []);
  readActiveShards(params);
  const entries = targetsOf(call, { access: 'writeMetadata' }).filter(({ metadata }) => !isClosed(metadata));
  const writing = entries.filter((entry) => catalog.names.streamWritingTo(entry));
  if (writing.length > 0)
    throw illegalArgument(
      `cannot close the following data stream write indices [${writing.map(({ name }) => name).join()}]`,
    );
  // What is buffered must be in segments, and out of the log, before an analyzer can change.
  for (const { writer } of entries) writer.refresh();
  await setFlag(entries, CLOSED_SETTING, true);
  await Promise.all(entries.map(({ writer }) => writer.commit()));
  const indices = new Map(entries.map(({ name }) => [name, { closed: true }]));
  return jsonReply({ acknowledged: true, shards_acknowledged: entries.length > 0, indices });
});

export const openIndex = metadataChange(async (call) => {
  checkDestructive(call, call.params.list('index') ?? []);
  const hasEnoughShards = readActiveShards(call.params);
  const entries = targetsOf(call, { wildcards: ['closed'], access: 'writeMetadata' });
  const closed = entries.filter(({ metadata }) => isClosed(metadata));
  for (const { metadata } of closed) checkCanOpen(metadata);
  await setFlag(closed, CLOSED_SETTING, false);
  const isActive = entries.every(({ metadata }) => hasEnoughShards(metadata.settings));
  return jsonReply({ acknowledged: true, shards_acknowledged: isActive });
});

export const addBlock = metadataChange(async (call) => {
  const block = call.params.required('block');
  if (block === 'read_only_allow_delete') throw validationFailed(`${block} block is for internal use only`);
  if (!BLOCKS.includes(block)) throw illegalArgument(`No block found with name ${block}`);
  checkDestructive(call, call.params.list('index') ?? []);
  const setting = `index.blocks.${block}`;
  const entries = targetsOf(call, {}).filter(({ metadata }) => metadata.settings[setting] !== 'true');
  await setFlag(entries, setting, true);
  const indices = entries.map(({ name }) => ({ name, blocked: true }));
  return jsonReply({ acknowledged: true, shards_acknowledged: entries.length > 0, indices });
});

function setFlag(entries: readonly CatalogEntry[], setting: string, isSet: boolean): Promise<void> {
  const change = new Map([[setting, isSet ? 'true' : null]]);
  return changeSchemas(entries, ({ mapping, settings }) => new Schema(mapping, applyChanges(settings, change)));
}

/** If any index refuses the change, none gets it. */
async function changeSchemas(
  entries: readonly CatalogEntry[],
  change: (schema: Schema, entry: CatalogEntry) => Schema,
): Promise<void> {
  const changes = entries.map((entry) => ({ writer: entry.writer, schema: change(entry.writer.schema, entry) }));
  for (const { writer, schema } of changes) writer.setSchema(schema);
  await Promise.all(changes.map(({ writer }) => writer.sync()));
}
