import type { FrozenPlace, Manifest } from '../../index/manifest.ts';
import { writeBytes, type ObjectStore } from '../../objects/object-store.ts';
import { filesOf } from '../../segment/format.ts';
import { checkedJsonOf, parseCheckedJson } from '../../store/checked-json.ts';
import { checkFileNames } from '../../store/page-format.ts';
import { descriptionKeyOf, DESCRIPTIONS } from '../cold/stores.ts';
import { filesOfDictionaries, type NamedDictionary } from '../vectors/dictionary-state.ts';

/** All that another server needs to attach a frozen index. Later changes to its settings and mapping are not in it. */
export interface FrozenIndex {
  readonly manifest: Manifest;
  readonly dictionaries: readonly NamedDictionary[];
  readonly frozenAt: number;
}

export function writeDescription(store: ObjectStore, place: FrozenPlace, index: FrozenIndex): Promise<void> {
  return writeBytes(store, descriptionKeyOf(place), Buffer.from(checkedJsonOf(index)));
}

/** By id. */
export async function readDescriptions(store: ObjectStore): Promise<Map<string, FrozenIndex>> {
  const found = new Map<string, FrozenIndex>();
  for (const { key } of await store.list(DESCRIPTIONS)) {
    const id = /\/([\w-]+\.[\w-]+)\.json$/.exec(key)?.[1];
    const bytes = id === undefined ? undefined : await store.read(key);
    if (id === undefined || !bytes) continue;
    const index = parseCheckedJson(key, bytes) as FrozenIndex;
    const files = [...index.manifest.segments.flatMap(filesOf), ...filesOfDictionaries(index.dictionaries)];
    checkFileNames(
      key,
      files.map(({ name }) => name),
    );
    found.set(id, index);
  }
  return found;
}
