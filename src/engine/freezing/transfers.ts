import { open, writeFile, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { Pacer } from '../../common/pacer.ts';
import type { FrozenPlace } from '../../index/manifest.ts';
import { PART_BYTES, type ObjectStore } from '../../objects/object-store.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { checkedPages, pageRuns, parseFooter } from '../../store/footer.ts';
import { damagedFile, type FileRef } from '../../store/page-format.ts';
import { fileKeyOf } from '../cold/stores.ts';
import type { ColdJob } from './cold-job.ts';

export const FILES_AT_ONCE = 4;

/** Copies files to and from the objects of one frozen index. */
export class Transfers {
  private readonly pacer = new Pacer(() => readSetting(this.settings(), 'index.frozen.obs.max_bytes_per_sec'));

  constructor(
    private readonly store: ObjectStore,
    private readonly place: FrozenPlace,
    private readonly job: Pick<ColdJob, 'progress' | 'signal'>,
    /** Those of uploads. */
    private readonly settings: () => Settings = () => ({}),
  ) {}

  /** Resolves once the object has been read back and found equal. One that an interrupted run has left is only compared. */
  async upload(file: FileRef, folder: string, mayExist: boolean): Promise<void> {
    const { progress, signal } = this.job;
    const handle = await open(join(folder, file.name));
    try {
      if (mayExist && (await this.isEqual(file, handle))) progress.doneBytes += file.size;
      else {
        let done = 0;
        const nextPart = async (length: number): Promise<Buffer> => {
          await this.pacer.pace(length, progress, signal, (bytes) => (progress.doneBytes += bytes));
          return readLocal(handle, file, (done += length) - length, length);
        };
        const inPartsAbove =
          readSetting(this.settings(), 'low_cost.obs.index.upload.threshold.use.multipart') || undefined;
        await this.store.write(fileKeyOf(this.place, file.name), file.size, nextPart, inPartsAbove);
        if (!(await this.isEqual(file, handle)))
          throw new Error(`[${this.store.location}] does not give back the file [${file.name}] as it was sent`);
      }
    } finally {
      await handle.close();
    }
    progress.doneFiles++;
  }

  /** Checks every page. The file is not synced. */
  async download(file: FileRef, folder: string): Promise<void> {
    const tail = await this.readFooter(file);
    const footer = parseFooter(file.name, tail);
    const handle = await open(join(folder, file.name), 'w');
    try {
      for (const { first, end, offset, length } of pageRuns(footer, PART_BYTES)) {
        const bytes = await this.read(file, offset, length);
        checkedPages(file.name, footer, first, end, bytes);
        await handle.appendFile(bytes);
        this.job.progress.doneBytes += bytes.length;
      }
      await handle.appendFile(tail);
    } finally {
      await handle.close();
    }
    this.job.progress.doneBytes += tail.length;
    this.job.progress.doneFiles++;
  }

  /** Puts the object's footer into a folder, under the file's name. */
  async keepFooter(file: FileRef, folder: string): Promise<void> {
    const bytes = await this.readFooter(file);
    parseFooter(file.name, bytes);
    await writeFile(join(folder, file.name), bytes);
  }

  async read({ name }: FileRef, offset: number, length: number): Promise<Buffer> {
    this.job.signal.throwIfAborted();
    const bytes = await this.store.read(fileKeyOf(this.place, name), { offset, length });
    if (bytes?.length === length) return bytes;
    throw damagedFile(name, `it is ${bytes ? 'cut short in' : 'missing from'} [${this.store.location}]`);
  }

  private readFooter(file: FileRef): Promise<Buffer> {
    return this.read(file, file.footerOffset, file.size - file.footerOffset);
  }

  private async isEqual(file: FileRef, handle: FileHandle): Promise<boolean> {
    for (let offset = 0; offset < file.size; offset += PART_BYTES) {
      this.job.signal.throwIfAborted();
      const range = { offset, length: Math.min(PART_BYTES, file.size - offset) };
      const stored = await this.store.read(fileKeyOf(this.place, file.name), range);
      if (!stored?.equals(await readLocal(handle, file, offset, range.length))) return false;
    }
    return true;
  }
}

async function readLocal(handle: FileHandle, { name }: FileRef, offset: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, offset);
  if (bytesRead < length) throw damagedFile(name, 'it is shorter than its manifest says');
  return buffer;
}
