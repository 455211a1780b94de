import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { illegalArgument } from '../../common/errors.ts';
import { makeFolder, syncFolder } from '../../store/files.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { addDictionary, dictionariesIn, filesOfDictionary, type NamedDictionary } from './dictionary-state.ts';

/** Of those that come with an index, the ones that this node lacks. Throws if it has another of the same name. */
export function missingDictionaries(needed: readonly NamedDictionary[], { state }: Catalog): NamedDictionary[] {
  return needed.filter(([name, { file }]) => {
    const existing = dictionariesIn(state.current).get(name);
    if (existing && existing.file.name !== file.name)
      throw illegalArgument(`its indices need their own dictionary [${name}], and another has that name`);
    return !existing;
  });
}

/** Within a turn. Their files are taken out of `staging`. */
export async function installDictionaries(
  needed: readonly NamedDictionary[],
  staging: string,
  catalog: Catalog,
): Promise<void> {
  const { folder } = catalog.host.dictionaries;
  for (const [name, entry] of missingDictionaries(needed, catalog)) {
    await makeFolder(folder);
    for (const file of filesOfDictionary(entry)) await rename(join(staging, file.name), join(folder, file.name));
    await syncFolder(folder);
    await catalog.changeState((draft) => addDictionary(draft, name, entry));
  }
}
