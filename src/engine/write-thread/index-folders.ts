import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { copyFile, link, mkdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { frozenPlaceOf, MANIFEST_FILE, writeCommit, type Commit } from '../../index/manifest.ts';
import { filesOf } from '../../segment/format.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { replaceFile, syncFile, syncFolder } from '../../store/files.ts';
import { footersFolderOf, type DataFolders } from '../allocation/data-folders.ts';
import { INDICES_FOLDER, newUuid } from '../data-folder.ts';

/*
 * An index lives in a folder named by its uuid, so no index name ever becomes a path. A folder is filled, and emptied,
 * under a name that marks it as worthless, so a crash leaves either a whole index or none.
 */
const WORTHLESS = '.tmp';
/** The index's name and a line break, in every format: it names an index whose manifest is damaged, or too new. */
const NAME_FILE = 'name';
/** What the manifest of a deleted index is renamed to, while searches still read its segments. */
const DELETED_FILE = 'deleted';
/** Found at the top of a disk that is mounted for the indices. */
const FILE_SYSTEMS_OWN = 'lost+found';

/** The folders of the indices that exist. What an interrupted creation or deletion left is removed. */
export function listIndexFolders(root: string, disowned: ReadonlyMap<string, unknown>, folders: DataFolders): string[] {
  return readdirSync(root, { withFileTypes: true }).flatMap((entry) => {
    const folder = join(root, entry.name);
    if (!entry.isDirectory() || entry.name === FILE_SYSTEMS_OWN) return [];
    const isWorthless = folder.endsWith(WORTHLESS) || disowned.has(entry.name);
    if (!isWorthless && !existsSync(join(folder, DELETED_FILE))) return [folder];
    folders.removeOthers(folder, undefined);
    for (const name of readdirSync(folder)) if (name !== DELETED_FILE) rmSync(join(folder, name), { recursive: true });
    rmSync(folder, { recursive: true });
    return [];
  });
}

/** Where to gather the files of a new index. What a kill leaves there is removed at the next start. */
export function newStagingPath(settings: Settings): string {
  return join(readSetting(settings, 'path.data'), INDICES_FOLDER, newUuid() + WORTHLESS);
}

export function indexNameIn(folder: string): string {
  try {
    return readFileSync(join(folder, NAME_FILE), 'utf8').slice(0, -1);
  } catch {
    return basename(folder).toLowerCase();
  }
}

/** If it fails, the folder must be discarded. */
export async function createIndexFolder(folder: string, commit: Commit, segmentsFrom = ''): Promise<void> {
  const draft = folder + WORTHLESS;
  const frozen = frozenPlaceOf(commit.place);
  const filesFolder = frozen ? footersFolderOf(draft, frozen.id) : draft;
  await mkdir(draft);
  if (frozen) await mkdir(filesFolder);
  for (const { name } of commit.segments.flatMap(filesOf)) {
    const [from, to] = [join(segmentsFrom, name), join(filesFolder, name)];
    // The files never change, so two indices can share them wherever the file system has hard links.
    await link(from, to).catch(() => copyFile(from, to));
    await syncFile(to);
  }
  if (frozen) await syncFolder(filesFolder);
  const written = [replaceFile(join(draft, NAME_FILE), `${commit.metadata.name}\n`), writeCommit(draft, commit)];
  // Neither may still be under way when the folder is discarded.
  await Promise.allSettled(written);
  await Promise.all(written);
  await rename(draft, folder);
  await syncFolder(dirname(folder));
}

/** Takes back a creation that failed at any step. If it resolves, no restart will find an index there. */
export async function discardIndexFolder(folder: string): Promise<void> {
  if (existsSync(folder)) await rename(folder, folder + WORTHLESS);
  // What stays is removed at the next start.
  await rm(folder + WORTHLESS, { recursive: true, force: true }).catch(() => undefined);
}

/** Once this resolves, the index is gone for good. Renaming needs no space, so it works on a full disk. */
export async function markDeleted(folder: string): Promise<void> {
  if (!existsSync(folder)) return;
  if (existsSync(join(folder, MANIFEST_FILE))) await rename(join(folder, MANIFEST_FILE), join(folder, DELETED_FILE));
  else await replaceFile(join(folder, DELETED_FILE), '');
  await syncFolder(folder);
}

export async function removeIndexFolder(folder: string, folders: DataFolders): Promise<void> {
  if (!existsSync(folder)) return;
  folders.removeOthers(folder, undefined);
  await rename(folder, folder + WORTHLESS);
  await syncFolder(dirname(folder));
  await rm(folder + WORTHLESS, { recursive: true });
}
