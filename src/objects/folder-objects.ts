import { open, readdir, readFile, rename, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { systemCodeOf } from '../common/errors.ts';
import { makeFolder, syncFolder } from '../store/files.ts';
import { PART_BYTES, type NextPart, type ObjectStore, type StoredObject } from './object-store.ts';

/** What a kill leaves under this ending is listed, so that a cleanup finds it. */
const UNFINISHED = '.unfinished';

export class FolderObjects implements ObjectStore {
  constructor(readonly location: string) {}

  async read(key: string, range?: { offset: number; length: number }): Promise<Buffer | undefined> {
    const path = join(this.location, key);
    if (!range) return readFile(path).catch(ifMissing(undefined));
    const file = await open(path).catch(ifMissing(undefined));
    if (!file) return undefined;
    const { buffer, bytesRead } = await file
      .read(Buffer.allocUnsafe(range.length), 0, range.length, range.offset)
      .finally(() => file.close());
    return buffer.subarray(0, bytesRead);
  }

  async write(key: string, size: number, nextPart: NextPart): Promise<void> {
    const path = join(this.location, key);
    await makeFolder(dirname(path));
    const file = await open(path + UNFINISHED, 'w');
    try {
      for (let done = 0; done < size; done += PART_BYTES)
        await file.appendFile(await nextPart(Math.min(PART_BYTES, size - done)));
      await file.sync();
      await rename(path + UNFINISHED, path);
    } finally {
      await file.close();
      await rm(path + UNFINISHED, { force: true });
    }
    await syncFolder(dirname(path));
  }

  async list(folder: string): Promise<StoredObject[]> {
    const objects: StoredObject[] = [];
    for (const name of await readdir(join(this.location, folder)).catch(ifMissing([]))) {
      const stats = await stat(join(this.location, folder, name)).catch(ifMissing(undefined));
      if (stats?.isFile()) objects.push({ key: `${folder}/${name}`, size: stats.size });
    }
    return objects;
  }

  async delete(key: string): Promise<void> {
    const path = join(this.location, key);
    await rm(path, { force: true });
    await syncFolder(dirname(path)).catch(ifMissing(undefined));
  }

  async tidy(folder: string): Promise<void> {
    await rmdir(join(this.location, folder)).catch(() => undefined);
  }
}

function ifMissing<Value>(value: Value): (error: unknown) => Value {
  return (error) => {
    if (systemCodeOf(error) === 'ENOENT') return value;
    throw error;
  };
}
