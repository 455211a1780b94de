import { jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import { parseBytes } from '../../common/units.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { Members } from '../../request/members.ts';
import { parseIndexSettings } from '../../settings/index-settings.ts';
import { findSetting } from '../../settings/registry.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { parseAliases } from '../aliases/parse-aliases.ts';
import { blocksOf } from '../names/access.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { finishParams, metadataChange, objectBody } from '../write-thread/administration.ts';
import type { WriteAction } from '../write-thread/write-action.ts';
import { readActiveShards } from './active-shards.ts';
import { sizeOf } from './index-size.ts';
import { addIndex, checkNameIsFree } from './new-index.ts';

type Resize = 'shrink' | 'split' | 'clone';

const SHARDS = 'index.number_of_shards';
const ROUTING_SHARDS = 'index.number_of_routing_shards';
const NOT_INHERITED = [SHARDS, 'index.number_of_replicas', 'index.auto_expand_replicas', 'index.creation_date'];

/** An index is one shard whatever its settings say, so all three make a copy that shares its segment files. */
export function resize(kind: Resize): WriteAction {
  return metadataChange(async (call) => {
    const { params, catalog } = call;
    const [sourceName, providedName] = [resolveDateMath(params.required('index')), params.required('target')];
    if (params.boolean('copy_settings') === false)
      throw illegalArgument('parameter [copy_settings] can not be explicitly set to [false]');
    const hasEnoughShards = readActiveShards(params);
    finishParams(params);
    const members = new Members(objectBody(call) ?? {}, 'resize_request', 'x_content_parse_exception');
    const settingsJson = members.object('settings') ?? {};
    const aliases = parseAliases(members.object('aliases') ?? {});
    const maxShardSize = members.string('max_shard_size');
    members.finish();
    const given = parseIndexSettings(settingsJson);
    checkRequest(kind, given, maxShardSize);

    const source = catalog.names.index(sourceName);
    if (!source) throw indexNotFound(sourceName);
    const stream = catalog.names.streamWritingTo(source);
    if (stream) throw illegalArgument(`cannot resize the write index [${sourceName}] for data stream [${stream.name}]`);
    const { writer, metadata } = source;
    const name = resolveDateMath(providedName);
    checkNameIsFree(name, catalog.names);
    const chosen = parseIndexSettings(settingsJson, inheritedFrom(metadata));
    checkBlocks(metadata, name, chosen);
    await writer.withFiles((manifest, folder) => {
      const from = readSetting(metadata.settings, SHARDS);
      const atLeast = maxShardSize === undefined ? 1 : sizeOf(manifest) / parseBytes(maxShardSize, 'max_shard_size');
      const usual = kind === 'clone' ? from : smallestFactor(from, atLeast);
      const shards = given[SHARDS] === undefined ? usual : readSetting(given, SHARDS);
      checkShards(kind, metadata.settings, shards, given);
      const schema = new Schema(writer.schema.mapping, { ...chosen, [SHARDS]: String(shards) });
      return addIndex(catalog, { name, providedName, schema, aliases, copyOf: { folder, manifest } });
    });
    return jsonReply({ acknowledged: true, shards_acknowledged: hasEnoughShards(chosen), index: name });
  });
}

function checkRequest(kind: Resize, given: Settings, maxShardSize: string | undefined): void {
  if (kind === 'split' && given[SHARDS] === undefined)
    throw validationFailed(`${SHARDS} is required for split operations`);
  // The copied segments stay in the order that they have.
  if (Object.keys(given).some((name) => /^index\.(sort|cluster)\./.test(name)))
    throw validationFailed("can't override index sort when resizing an index");
  if (maxShardSize === undefined) return;
  if (kind !== 'shrink') throw validationFailed('Unsupported parameter [max_shard_size]');
  if (given[SHARDS] !== undefined) throw validationFailed(`Cannot set max_shard_size and ${SHARDS} at the same time!`);
  if (parseBytes(maxShardSize, 'max_shard_size') <= 0) throw validationFailed('max_shard_size must be greater than 0');
}

function inheritedFrom({ name, uuid, settings }: IndexMetadata): Settings {
  // An index of one shard can be split in any way.
  const dropped = readSetting(settings, SHARDS) === 1 ? [...NOT_INHERITED, ROUTING_SHARDS] : NOT_INHERITED;
  const kept = Object.entries(settings).filter(
    ([key]) => !dropped.includes(key) && !findSetting(key, 'index')?.private,
  );
  return { ...Object.fromEntries(kept), 'index.resize.source.name': name, 'index.resize.source.uuid': uuid };
}

function checkBlocks(source: IndexMetadata, target: string, settings: Settings): void {
  for (const block of ['index.blocks.read_only', 'index.blocks.metadata']) {
    if (settings[block] !== 'true') continue;
    throw illegalArgument(
      `target index [${target}] will be blocked by [${block}=true], this will disable metadata writes`,
    );
  }
  if (blocksOf(source.settings).some(({ levels }) => levels.includes('write'))) return;
  const reason = `index ${source.name} must block write operations to resize index. use "index.blocks.write=true"`;
  throw new ApiError('illegal_state_exception', reason);
}

function checkShards(kind: Resize, source: Settings, to: number, given: Settings): void {
  const from = readSetting(source, SHARDS);
  const problem = problemWithShards(kind, from, to);
  if (problem !== undefined) throw illegalArgument(problem);
  if (from === 1) return;
  if (given[ROUTING_SHARDS] !== undefined) throw illegalArgument(`cannot provide ${ROUTING_SHARDS} on resize`);
  const routing = readSetting(source, ROUTING_SHARDS) ?? to;
  if (routing % to === 0) return;
  const reason = `the number of routing shards [${routing}] must be a multiple of the target shards [${to}]`;
  throw new ApiError('illegal_state_exception', reason);
}

function problemWithShards(kind: Resize, from: number, to: number): string | undefined {
  const source = `the number of source shards [${from}]`;
  if (kind === 'clone')
    return from === to ? undefined : `the number of target shards [${to}] must be the same as ${source}`;
  if (kind === 'split') {
    if (to <= from) return `${source} must be less that the number of target shards [${to}]`;
    return to % from === 0 ? undefined : `${source} must be a factor of [${to}]`;
  }
  if (from === 1) return "can't shrink an index with only one shard";
  if (to > from) return `the number of target shards [${to}] must be less that ${source}`;
  return from % to === 0 ? undefined : `${source} must be a multiple of [${to}]`;
}

function smallestFactor(shards: number, atLeast: number): number {
  let factor = Math.min(Math.max(1, Math.ceil(atLeast)), shards);
  while (shards % factor !== 0) factor++;
  return factor;
}
