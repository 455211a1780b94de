import { rm } from 'node:fs/promises';
import { entriesOf } from '../../backend/node-state.ts';
import { messageOf } from '../../common/errors.ts';
import { sideBySide } from '../../common/in-turn.ts';
import { frozenPlaceOf, type FrozenPlace } from '../../index/manifest.ts';
import { descriptionKeyOf, filesKeyOf, type ColdStores } from '../cold/stores.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { FREEZING_SETTING } from './frozen-settings.ts';

const leftoversIn = entriesOf<{ readonly place: FrozenPlace; readonly uuid: string }>('coldLeftovers');

/** Also what a kill leaves of one. Nothing else in a store is ever removed. */
const OWN_FILE = /\.(seg|del|graph|dict)(\.unfinished)?$/;
const OBJECTS_AT_ONCE = 8;
const RETRY_MILLIS = 60_000;

/**
 * Removes the objects that no index needs. They are noted in the node's state before they may come to that, so a kill
 * leaves none behind, and those of an index that is merely missing are never touched.
 */
export class Leftovers {
  constructor(
    private readonly catalog: Catalog,
    private readonly stores: ColdStores,
  ) {}

  note(place: FrozenPlace, uuid: string): Promise<void> {
    return this.catalog.state.change(
      (draft) => void draft.coldLeftovers.set(place.id, JSON.stringify({ place, uuid })),
    );
  }

  async keep({ id }: FrozenPlace): Promise<void> {
    const { state } = this.catalog;
    if (state.current.coldLeftovers.has(id)) await state.change((draft) => draft.coldLeftovers.delete(id));
  }

  /** Those of an index that is about to be deleted: where it is frozen, and what an unfinished task has begun. */
  async noteAllOf({ place, metadata: { uuid } }: CatalogEntry): Promise<FrozenPlace[]> {
    const own = frozenPlaceOf(place);
    // Deleting must work on a full disk. Only a kill can then leave the objects behind.
    if (own && !own.isAttached) await this.note(own, uuid).catch(() => undefined);
    const noted = [...leftoversIn(this.catalog.state.current).values()].filter(
      (each) => each.uuid === uuid && each.place.id !== own?.id,
    );
    return [...noted.map((each) => each.place), ...(own ? [own] : [])];
  }

  /** On opening, when nothing is being read. */
  removeNoted(): void {
    for (const { place, uuid } of leftoversIn(this.catalog.state.current).values()) {
      const entry = this.catalog.byUuid(uuid);
      const mayBeNeeded = entry && (entry.hasFailed || entry.metadata.settings[FREEZING_SETTING] === 'true');
      if (!mayBeNeeded) void this.removeWhen(Promise.resolve(), place, uuid);
    }
  }

  /** Resolves after the first attempt. If the store cannot be reached, it goes on trying. */
  async removeWhen(released: Promise<unknown>, place: FrozenPlace, uuid: string): Promise<void> {
    const { catalog } = this;
    await released;
    const entry = catalog.byUuid(uuid);
    if (entry && (entry.hasFailed || frozenPlaceOf(entry.place)?.id === place.id)) return;
    try {
      if (entry) await rm(catalog.folders.folderOf(entry.folder, place), { recursive: true, force: true });
      if (!place.isAttached) await this.remove(place);
      await this.keep(place);
    } catch (error) {
      catalog.host.log.warn(
        { objects: filesKeyOf(place), reason: messageOf(error) },
        'objects could not be removed yet',
      );
      setTimeout(() => void this.removeWhen(released, place, uuid), RETRY_MILLIS);
    }
  }

  private async remove(place: FrozenPlace): Promise<void> {
    const store = this.stores.at(place);
    await store.delete(descriptionKeyOf(place));
    const objects = (await store.list(filesKeyOf(place))).filter(({ key }) => OWN_FILE.test(key));
    await sideBySide(objects, OBJECTS_AT_ONCE, ({ key }) => store.delete(key));
    await store.tidy(filesKeyOf(place));
  }
}
