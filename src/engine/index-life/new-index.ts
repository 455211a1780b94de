import { ApiError, illegalArgument } from '../../common/errors.ts';
import { BALLAST_VERSION } from '../../common/version.ts';
import type { Commit, FrozenPlace, Manifest } from '../../index/manifest.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { withSchema } from '../../index/stored-schema.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { storeAliases, type Alias } from '../aliases/alias.ts';
import { checkAliasChanges } from '../aliases/check-aliases.ts';
import { checkAliasOptions } from '../aliases/parse-aliases.ts';
import { newUuid } from '../data-folder.ts';
import { blocked } from '../names/access.ts';
import { checkIndexName, invalidIndexName } from '../names/name-rules.ts';
import type { Names } from '../names/names.ts';
import { withDictionaries } from '../vectors/dictionary-state.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { Catalog, StateEdit } from '../write-thread/catalog.ts';

export interface NewIndex {
  readonly name: string;
  /** The name before its date math, if it had any. */
  readonly providedName?: string;
  readonly schema: Schema;
  readonly aliases: readonly Alias[];
  /** The documents that it starts with. */
  readonly copyOf?: { readonly folder: string; readonly manifest: Manifest; readonly place?: FrozenPlace };
  /** What changes in the same step: the aliases of another index, or the state in any other way. */
  readonly handover?: { readonly from: CatalogEntry; readonly aliases: readonly Alias[] };
  readonly edit?: (uuid: string) => StateEdit;
}

export function checkNameIsFree(name: string, names: Names): void {
  checkIndexName(name);
  const uuid = names.index(name)?.metadata.uuid;
  if (uuid !== undefined) {
    const details = { index: name, index_uuid: uuid };
    throw new ApiError('resource_already_exists_exception', `index [${name}/${uuid}] already exists`, { details });
  }
  if (names.has(name))
    throw invalidIndexName(name, `already exists as ${names.aliases.has(name) ? 'alias' : 'data stream'}`);
}

/** Within a turn of the catalog. Every index is created here. */
export async function addIndex(catalog: Catalog, index: NewIndex): Promise<void> {
  const { name, aliases, copyOf, handover, edit } = index;
  if (readSetting(catalog.settings, 'cluster.blocks.create_index'))
    throw blocked('FORBIDDEN/10/cluster create-index blocked (api)');
  checkNameIsFree(name, catalog.names);
  checkShards(index.schema.settings);
  await checkAliasOptions(aliases, catalog);
  const aliasChanges = new Map([[name, aliases]]);
  if (handover) aliasChanges.set(handover.from.name, handover.aliases);
  checkAliasChanges(aliasChanges, catalog.names);

  const commit = firstCommit(index, catalog);
  const { uuid } = commit.metadata;
  const editAll: StateEdit = (draft) => {
    storeAliases(draft, uuid, aliases);
    if (handover) storeAliases(draft, handover.from.metadata.uuid, handover.aliases);
    edit?.(uuid)(draft);
  };
  await catalog.create(commit, aliases.length > 0 || handover || edit ? editAll : undefined, copyOf?.folder);
}

function firstCommit(
  { name, providedName = name, schema, copyOf }: NewIndex,
  { settings: nodeSettings, state }: Catalog,
): Commit {
  const uuid = newUuid();
  const settings = {
    'index.number_of_shards': '1',
    'index.number_of_replicas': String(readSetting(nodeSettings, 'cluster.default_number_of_replicas')),
    'index.creation_date': String(Date.now()),
    ...schema.settings,
    'index.uuid': uuid,
    'index.provided_name': providedName,
    'index.version.created': BALLAST_VERSION,
  };
  return {
    metadata: withSchema({ name, uuid }, new Schema(withDictionaries(schema.mapping, state.current), settings)),
    segments: copyOf?.manifest.segments ?? [],
    nextSeqNo: copyOf?.manifest.nextSeqNo ?? 0,
    firstLog: 1,
    place: copyOf?.place,
  };
}

function checkShards(settings: Settings): void {
  const shards = readSetting(settings, 'index.number_of_shards');
  const routingShards = readSetting(settings, 'index.number_of_routing_shards') ?? shards;
  if (routingShards < shards)
    throw illegalArgument(
      `index.number_of_routing_shards [${routingShards}] must be >= index.number_of_shards [${shards}]`,
    );
  if (routingShards % shards !== 0)
    throw illegalArgument(`the number of source shards [${shards}] must be a factor of [${routingShards}]`);
}
