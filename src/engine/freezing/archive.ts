import { setTimeout as sleep } from 'node:timers/promises';
import { ARCHIVED_SETTING } from '../../backend/cold-tier.ts';
import { illegalArgument } from '../../common/errors.ts';
import { sideBySide } from '../../common/in-turn.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import type { Archive, StoredObject } from '../../objects/object-store.ts';
import { DAY } from '../../settings/cold-definitions.ts';
import { readSetting } from '../../settings/settings.ts';
import { filesKeyOf } from '../cold/stores.ts';
import { CLOSED_SETTING, isClosed } from '../names/access.ts';
import { frozenAt, setSettings, type ColdJob } from './cold-job.ts';
import { RESTORED_SETTING } from './frozen-settings.ts';

// A folder has no storage classes. Its files stay as they are, and the index goes through the same stages.

const OBJECTS_AT_ONCE = 8;
const FIRST_PAUSE_MILLIS = 500;
const LONGEST_PAUSE_MILLIS = 60_000;
/** Their objects are read as any others are. */
const INSTANT_CLASSES = /^(STANDARD|STANDARD_IA|ONEZONE_IA|GLACIER_IR|INTELLIGENT_TIERING|REDUCED_REDUNDANCY)$/;

export async function blockOpening(writer: IndexWriter): Promise<void> {
  if (!isClosed(writer.metadata)) throw illegalArgument(`the index [${writer.metadata.name}] is open; close it first`);
  await setSettings(writer, { [ARCHIVED_SETTING]: 'true', [RESTORED_SETTING]: null });
}

export async function archive(job: ColdJob): Promise<void> {
  const { writer, catalog, progress } = job;
  await blockOpening(writer);
  const wanted = readSetting(catalog.settings, 'low_cost.obs.archive.storage_class');
  let moved = 0;
  await forEachObject(job, async (object, classes) => {
    if ((await classes.stateOf(object.key)).storageClass === wanted) return;
    await classes.move(object, wanted);
    if ((await classes.stateOf(object.key)).storageClass !== wanted)
      throw new Error(`the service does not give its objects the storage class [${wanted}]`);
    moved++;
  }).finally(() => (progress.incrementalFiles = moved < progress.doneFiles ? moved : 0));
}

export function restore(job: ColdJob): Promise<void> {
  const { days, tier } = job.order.restore ?? { days: 1, tier: 'Expedited' };
  return forEachObject(job, async ({ key }, classes) => {
    if (!INSTANT_CLASSES.test((await classes.stateOf(key)).storageClass)) await classes.restore(key, days, tier);
  });
}

/** Waits until every object can be read, opens the index, and returns until when it stays open. */
export async function reopen(job: ColdJob): Promise<number> {
  const { order, writer, signal } = job;
  let expiry = Infinity;
  await forEachObject(job, async ({ key }, classes) => {
    for (let pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      // A restore may take hours, so an outage meanwhile is waited out.
      const state = await classes.stateOf(key).catch((error: unknown) => {
        if (pause === LONGEST_PAUSE_MILLIS && /status 40[34]/.test(String(error))) throw error;
      });
      if (state && !state.isRestoring) {
        if (state.restoredUntil === undefined && !INSTANT_CLASSES.test(state.storageClass))
          throw new Error(`[${key}] has no restored copy, and none is being made; ask for one again`);
        expiry = Math.min(expiry, state.restoredUntil ?? Infinity);
        return;
      }
      await sleep(pause, undefined, { signal });
    }
  });
  const until = Math.min(expiry, Date.now() + (order.restore?.days ?? 1) * DAY);
  await setSettings(writer, { [RESTORED_SETTING]: String(until), [CLOSED_SETTING]: null });
  return until;
}

export async function expire({ writer }: ColdJob): Promise<void> {
  if (writer.metadata.settings[ARCHIVED_SETTING] === 'true')
    await setSettings(writer, { [RESTORED_SETTING]: null, [CLOSED_SETTING]: 'true' });
}

async function forEachObject(
  { writer, catalog, progress, signal }: ColdJob,
  visit: (object: StoredObject, classes: Archive) => Promise<void>,
): Promise<void> {
  const place = frozenAt(writer);
  const store = catalog.cold.stores.at(place);
  const objects = await store.list(filesKeyOf(place));
  progress.totalFiles = objects.length;
  await sideBySide(objects, OBJECTS_AT_ONCE, async (object) => {
    signal.throwIfAborted();
    if (store.archive) await visit(object, store.archive);
    progress.doneFiles++;
    progress.doneBytes += object.size;
  }).finally(() => (progress.failedFiles = objects.length - progress.doneFiles));
}
