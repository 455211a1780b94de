import { copyFile, link, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Adoption } from '../../backend/segment-copies.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import { COPYING_SETTING } from '../../index/manifest.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { schemaOf } from '../../index/stored-schema.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { applyChanges } from '../../settings/flatten.ts';
import { syncFile } from '../../store/files.ts';
import type { FileRef } from '../../store/page-format.ts';
import { setSettings } from '../freezing/cold-job.ts';
import { addIndex } from '../index-life/new-index.ts';
import { checkClusterBlocks } from '../names/access.ts';
import { filesOfDictionaries } from '../vectors/dictionary-state.ts';
import { installDictionaries, missingDictionaries } from '../vectors/install-dictionaries.ts';
import type { Catalog } from '../write-thread/catalog.ts';

export async function adopt({ index, uuid, state, settings, staging }: Adoption, catalog: Catalog): Promise<void> {
  const { manifest, dictionaries } = state;
  checkClusterBlocks(catalog.settings, 'write');
  const missing = missingDictionaries(dictionaries, catalog);
  for (const { name } of filesOfDictionaries(missing)) await syncFile(join(staging, name));
  if (missing.length > 0) await catalog.inTurn(() => installDictionaries(dictionaries, staging, catalog));

  const schemaFrom = (own: Schema['settings']): Schema =>
    schemaOf({ ...manifest.metadata, settings: { ...applyChanges(own, settings), [COPYING_SETTING]: 'true' } });
  if (uuid === undefined)
    return catalog.inTurn(() => addIndex(catalog, { name: index, schema: schemaFrom({}), aliases: [] }));

  const writer = writerOf(uuid, catalog);
  if (writer.metadata.settings[COPYING_SETTING] !== 'true') throw new Error(`the index [${index}] no longer follows`);
  const bring = async (files: readonly FileRef[], folder: string): Promise<void> => {
    for (const { name } of files) {
      const [from, to] = [join(staging, name), join(folder, name)];
      await link(from, to).catch(() => rm(to, { force: true }).then(() => copyFile(from, to)));
    }
  };
  // Most states leave the mapping and the settings as they were.
  const isSame = (): boolean => settings.size === 0 && writer.metadata.mapping === manifest.metadata.mapping;
  await writer.adopt(manifest, bring, (current) => (isSame() ? current : schemaFrom(current.settings)));
}

export async function setCopying(uuid: string, isCopying: boolean, catalog: Catalog): Promise<number> {
  const writer = writerOf(uuid, catalog);
  await setSettings(writer, { [COPYING_SETTING]: isCopying ? 'true' : null });
  writer.refresh();
  await writer.commit();
  return writer.published.nextSeqNo - 1;
}

function writerOf(uuid: string, catalog: Catalog): IndexWriter {
  const entry = catalog.byUuid(uuid);
  if (!entry) throw indexNotFound(uuid);
  return entry.writer;
}
