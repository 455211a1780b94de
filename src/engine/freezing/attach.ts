import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { noProgress } from '../../backend/cold-tier.ts';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { sideBySide } from '../../common/in-turn.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { schemaOf } from '../../index/stored-schema.ts';
import { Members } from '../../request/members.ts';
import { filesOf, liveDocsOf } from '../../segment/format.ts';
import { applyChanges } from '../../settings/flatten.ts';
import { syncFile } from '../../store/files.ts';
import { sizeOf } from '../index-life/index-size.ts';
import { addIndex, checkNameIsFree } from '../index-life/new-index.ts';
import { checkClusterBlocks, CLOSED_SETTING } from '../names/access.ts';
import { filesOfDictionaries } from '../vectors/dictionary-state.ts';
import { installDictionaries, missingDictionaries } from '../vectors/install-dictionaries.ts';
import { finishParams, objectBody, outsideTurns } from '../write-thread/administration.ts';
import { newStagingPath } from '../write-thread/index-folders.ts';
import { readDescriptions, type FrozenIndex } from './description.ts';
import { frozenSettings } from './frozen-settings.ts';
import { FILES_AT_ONCE, Transfers } from './transfers.ts';

/** Its owner's policy and state are not this server's. */
const NOT_ATTACHED = new RegExp(`^index\\.(plugins|opendistro|lifecycle)\\.|^${CLOSED_SETTING}$`);

export const listAttachable = outsideTurns(async ({ params, catalog: { cold } }) => {
  finishParams(params);
  const indices = [...(await readDescriptions(cold.stores.at(cold.stores)))].map(([id, { manifest, frozenAt }]) => ({
    id,
    index: manifest.metadata.name,
    frozen_date: frozenAt,
    docs: manifest.segments.reduce((sum, segment) => sum + liveDocsOf(segment), 0),
    size_in_bytes: sizeOf(manifest),
  }));
  return jsonReply({ indices });
});

/** Makes an index of one that is frozen in this server's store. It reads the objects and never changes or removes them. */
export const attachIndex = outsideTurns(async (call) => {
  const { params, catalog } = call;
  const name = params.required('index');
  finishParams(params);
  const body = new Members(objectBody(call) ?? {}, 'attach', 'illegal_argument_exception');
  const source = body.string('source') ?? name;
  body.finish();
  checkNameIsFree(name, catalog.names);

  const { stores } = catalog.cold;
  const store = stores.at(stores);
  const [id, { manifest, dictionaries, frozenAt }] = choose(source, await readDescriptions(store), store.location);
  const place = { url: stores.url, id, isAttached: true };
  const transfers = new Transfers(store, place, { progress: noProgress(), signal: new AbortController().signal });
  const kept = Object.entries(manifest.metadata.settings).filter(([setting]) => !NOT_ATTACHED.test(setting));
  const settings = applyChanges(Object.fromEntries(kept), new Map(Object.entries(frozenSettings(frozenAt))));
  const folder = newStagingPath(catalog.settings);
  try {
    await mkdir(folder);
    await sideBySide(manifest.segments.flatMap(filesOf), FILES_AT_ONCE, (file) => transfers.keepFooter(file, folder));
    for (const file of filesOfDictionaries(missingDictionaries(dictionaries, catalog))) {
      await transfers.download(file, folder);
      await syncFile(join(folder, file.name));
    }
    await catalog.inTurn(async () => {
      checkClusterBlocks(catalog.settings, 'writeMetadata');
      await installDictionaries(dictionaries, folder, catalog);
      const schema = new Schema(schemaOf(manifest.metadata).mapping, settings);
      await addIndex(catalog, { name, schema, aliases: [], copyOf: { folder, manifest, place } });
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  return jsonReply({ acknowledged: true, index: name, id });
});

function choose(source: string, all: ReadonlyMap<string, FrozenIndex>, location: string): [string, FrozenIndex] {
  const found = [...all].filter(([id, { manifest }]) => id === source || manifest.metadata.name === source);
  if (found.length === 1) return found[0];
  if (found.length === 0)
    throw new ApiError('resource_not_found_exception', `[${location}] has no frozen index [${source}]`);
  throw illegalArgument(
    `several frozen indices are named [${source}]; give one of [${found.map(([id]) => id).join(', ')}] as [source]`,
  );
}
