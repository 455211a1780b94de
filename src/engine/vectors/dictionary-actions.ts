import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { DictionaryEntry } from '../../index/dictionary/dictionaries.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { Members } from '../../request/members.ts';
import { waitFor } from '../../runtime/job.ts';
import { makeFolder, syncFile, syncFolder } from '../../store/files.ts';
import { checkClusterBlocks } from '../names/access.ts';
import { ACKNOWLEDGED, finishParams, metadataChange, objectBody } from '../write-thread/administration.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import type { WriteAction } from '../write-thread/write-action.ts';
import {
  addDictionary,
  dictionariesIn,
  filesOfDictionaries,
  filesOfDictionary,
  namesDictionary,
} from './dictionary-state.ts';
import { chosenField, oneIndex, vectorFieldsOf } from './vector-targets.ts';

/** Files are written outside a turn. While any are, none that the state lacks may be taken for a stray. */
let writing = 0;

export const registerDictionary: WriteAction = function* (call) {
  const { params, catalog } = call;
  const members = new Members(objectBody(call) ?? {}, 'register', 'x_content_parse_exception');
  const index = oneIndex(params.required('name'), catalog);
  const [name = index.name, field] = [members.string('dict_name'), members.string('field')];
  members.finish();
  finishParams(params);
  const { count } = yield* waitFor(register(name, index, chosenField(index, field), catalog));
  return jsonReply({ acknowledged: true, dict_name: name, centroids: count });
};

export const listDictionaries: WriteAction = function* ({ params, catalog, job }) {
  const wanted = params.string('name');
  finishParams(params);
  const all = dictionariesIn(catalog.state.current);
  if (wanted !== undefined && !all.has(wanted)) throw missingDictionary(wanted);
  const shown = [...all]
    .filter(([name]) => name === (wanted ?? name))
    .map(
      ([name, { index, dimension, metric, count }]) =>
        [name, { index, dimension, metric, centroids: count, used_by: usersOf(name, catalog) }] as const,
    );
  return yield* job.once(() => jsonReply(new Map(shown)));
};

export const unregisterDictionary = metadataChange(async ({ params, catalog }) => {
  const name = params.required('name');
  finishParams(params);
  if (!dictionariesIn(catalog.state.current).has(name)) throw missingDictionary(name);
  checkUnused(name, catalog);
  await catalog.changeState((draft) => draft.vectorDictionaries.delete(name));
  await removeStrays(catalog);
  return ACKNOWLEDGED;
});

/** Copies an index's vectors as they are now. The copy takes the place of one of that name that no index uses. */
export async function register(
  name: string,
  index: CatalogEntry,
  field: VectorField,
  catalog: Catalog,
): Promise<DictionaryEntry> {
  checkCanRegister(name, catalog);
  if (field.element === 'byte' || field.metric === 'manhattan' || field.metric === 'chebyshev')
    throw illegalArgument(`Field [${field.name}] holds vectors that a field of type [vector] cannot`);
  const { folder: target } = catalog.host.dictionaries;
  writing++;
  try {
    await makeFolder(target);
    const written = await index.writer.withFiles(
      ({ metadata, segments }, folder) =>
        catalog.host.background.request('writeDictionary', {
          folder,
          metadata,
          segments,
          field: field.name,
          target,
        }).result,
    );
    for (const file of filesOfDictionary(written)) await syncFile(join(target, file.name));
    await syncFolder(target);
    return await catalog.inTurn(async () => {
      checkCanRegister(name, catalog);
      await catalog.changeState((draft) => addDictionary(draft, name, { ...written, index: index.name }));
      return dictionariesIn(catalog.state.current).get(name) as DictionaryEntry;
    });
  } finally {
    writing--;
    await catalog.inTurn(() => removeStrays(catalog));
  }
}

export function checkCanRegister(name: string, catalog: Catalog): void {
  checkClusterBlocks(catalog.settings, 'writeMetadata');
  if (name === '' || Buffer.byteLength(name) > 255) throw illegalArgument('[dict_name] must have from 1 to 255 bytes');
  checkUnused(name, catalog);
}

/** Vectors lie on the lists of the centroids that they were given, so those cannot change under them. */
function checkUnused(name: string, catalog: Catalog): void {
  const users = usersOf(name, catalog);
  if (users.length > 0)
    throw illegalArgument(`the dictionary [${name}] is in use by the indices [${users.join(', ')}]`);
}

/** An index that has failed has no schema, but may be repaired. */
function usersOf(name: string, catalog: Catalog): string[] {
  const usesIt = (entry: CatalogEntry): boolean =>
    entry.hasFailed
      ? namesDictionary(entry.metadata, name)
      : vectorFieldsOf(entry).some(({ lists }) => lists?.dictionary === name);
  return catalog
    .entries()
    .filter(usesIt)
    .map((entry) => entry.name);
}

/** Also those that a crash has left. Within a turn, since a restore puts files there before the state names them. */
async function removeStrays(catalog: Catalog): Promise<void> {
  const { folder } = catalog.host.dictionaries;
  const names = await readdir(folder).catch(() => []);
  if (writing > 0) return;
  const needed = filesOfDictionaries(dictionariesIn(catalog.state.current)).map(({ name }) => name);
  await Promise.allSettled(names.filter((name) => !needed.includes(name)).map((name) => rm(join(folder, name))));
}

function missingDictionary(name: string): ApiError {
  return new ApiError('resource_not_found_exception', `the dictionary [${name}] is not registered`);
}
