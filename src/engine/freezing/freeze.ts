import { FROZEN_SETTING } from '../../backend/cold-tier.ts';
import { sideBySide } from '../../common/in-turn.ts';
import { frozenPlaceOf, type FrozenPlace } from '../../index/manifest.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import type { Carrier } from '../../index/writer/relocation.ts';
import type { Settings } from '../../settings/settings.ts';
import { makeFolder, totalSizeOf } from '../../store/files.ts';
import type { FileRef } from '../../store/page-format.ts';
import { fileKeyOf, filesKeyOf } from '../cold/stores.ts';
import { dictionariesOf, filesOfDictionaries } from '../vectors/dictionary-state.ts';
import { setSettings, type ColdJob } from './cold-job.ts';
import { writeDescription } from './description.ts';
import { FREEZING_SETTING, frozenSettings, THAWED, WRITE_BLOCK } from './frozen-settings.ts';
import { FILES_AT_ONCE, Transfers } from './transfers.ts';

export async function blockWrites(writer: IndexWriter): Promise<void> {
  const { settings } = writer.metadata;
  if (settings[FROZEN_SETTING] !== 'true' && settings[FREEZING_SETTING] !== 'true')
    await setSettings(writer, { [FREEZING_SETTING]: 'true', [WRITE_BLOCK]: 'true' });
}

/** The commit that names the objects decides. Before it a failure takes all back; after it a second run only finishes. */
export async function freeze(job: ColdJob): Promise<void> {
  const { order, writer, catalog, signal } = job;
  const { leftovers, stores } = catalog.cold;
  await blockWrites(writer);
  const place = frozenPlaceOf(writer.home.place) ?? { url: stores.url, id: `${order.uuid}.${order.task}` };
  try {
    if (writer.home.place !== place) {
      await leftovers.note(place, order.uuid);
      // Nothing can be merged, or given a graph, afterwards.
      await writer.forceMerge({});
      writer.refresh();
    }
    await writer.moveTo(place, uploader(place, job));
  } catch (error) {
    if (!signal.aborted && !writer.failure && !frozenPlaceOf(writer.home.place)) {
      await setSettings(writer, { [FREEZING_SETTING]: null, ...(!order.wasBlocked && { [WRITE_BLOCK]: null }) });
      await leftovers.removeWhen(Promise.resolve(), place, order.uuid);
    }
    throw error;
  }
  if (writer.metadata.settings[FROZEN_SETTING] !== 'true') await setSettings(writer, frozenSettings(Date.now()));
  await leftovers.keep(place);
}

/** The objects go once the index has been committed without them, and its older searches are over. */
export async function unfreeze(job: ColdJob): Promise<void> {
  const { order, writer, catalog } = job;
  const { leftovers } = catalog.cold;
  const place = frozenPlaceOf(writer.home.place);
  if (place) {
    if (!place.isAttached) await leftovers.note(place, order.uuid);
    try {
      await writer.moveTo(catalog.folders.placeFor(writer.metadata.settings, undefined), downloader(place, job));
    } catch (error) {
      if (!job.signal.aborted && frozenPlaceOf(writer.home.place)) await leftovers.keep(place);
      throw error;
    }
    void leftovers.removeWhen(writer.released(place), place, order.uuid);
  } else await writer.commit();
  await setSettings(writer, THAWED);
}

function uploader(place: FrozenPlace, job: ColdJob): Carrier {
  const { writer, catalog } = job;
  const settings = (): Settings => ({ ...catalog.settings, ...writer.metadata.settings });
  return {
    async copy(files, from, to) {
      const store = catalog.cold.stores.at(place);
      const transfers = new Transfers(store, place, job, settings);
      const dictionaries = dictionariesOf(writer.metadata, catalog.state.current);
      const shared = filesOfDictionaries(dictionaries);
      addToTotals([...files, ...shared], job);
      await store.tidy(filesKeyOf(place));
      const stored = new Set((await store.list(filesKeyOf(place))).map(({ key }) => key));
      const upload = (file: FileRef, folder: string): Promise<void> =>
        transfers.upload(file, folder, stored.has(fileKeyOf(place, file.name)));
      await makeFolder(to.folder);
      await sideBySide(files, FILES_AT_ONCE, (file) =>
        upload(file, from.folder).then(() => transfers.keepFooter(file, to.folder)),
      );
      for (const file of shared) await upload(file, catalog.host.dictionaries.folder);
      await writeDescription(store, place, { manifest: writer.published, dictionaries, frozenAt: Date.now() });
    },
  };
}

function downloader(place: FrozenPlace, job: ColdJob): Carrier {
  const transfers = new Transfers(job.catalog.cold.stores.at(place), place, job);
  return {
    async copy(files, _from, to) {
      addToTotals(files, job);
      await makeFolder(to.folder);
      await sideBySide(files, FILES_AT_ONCE, (file) => transfers.download(file, to.folder));
    },
  };
}

function addToTotals(files: readonly FileRef[], { progress }: ColdJob): void {
  progress.totalFiles += files.length;
  progress.totalBytes += totalSizeOf(files);
}
