import { constants } from 'node:fs';
import { open, writeFile, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { sideBySide } from '../common/in-turn.ts';
import { readSetting } from '../settings/settings.ts';
import { checkedPages, pageRuns, parseFooter, type Footer, type PageRun } from '../store/footer.ts';
import type { FileRef } from '../store/page-format.ts';
import type { Cycle } from './cycle.ts';

export type ReadRange = (offset: number, length: number) => Promise<Buffer>;

/**
 * Copies a file into a folder, in chunks of whole pages. The pages' own checksums show what was damaged on the leader's
 * disk or on the way, and which chunks an interrupted copy has left whole. The file is not synced.
 */
export async function fetchFile(file: FileRef, folder: string, cycle: Cycle, read: ReadRange): Promise<void> {
  const { name, size, footerOffset } = file;
  const { host, pacer, chunks, totals, current, signal } = cycle;
  const chunkSize = readSetting(host.settings, 'remote_sync.chunk_size');
  const fetch: ReadRange = (offset, length) =>
    chunks.run(async () => {
      await pacer.pace(length, totals, signal);
      const bytes = await read(offset, length);
      totals.bytes += bytes.length;
      current.doneBytes += length;
      return bytes;
    });

  if (size <= chunkSize) {
    const whole = await fetch(0, size);
    const footer = parseFooter(name, whole.subarray(footerOffset));
    checkedPages(name, footer, 0, footer.pages.length, whole);
    return writeFile(join(folder, name), whole);
  }
  const tail = await fetch(footerOffset, size - footerOffset);
  const footer = parseFooter(name, tail);
  const handle = await open(join(folder, name), constants.O_RDWR | constants.O_CREAT);
  try {
    const { size: earlier } = await handle.stat();
    await sideBySide(
      pageRuns(footer, chunkSize),
      readSetting(host.settings, 'remote_sync.max_concurrent_file_chunks'),
      async (run) => {
        if (run.offset + run.length <= earlier && (await isWhole(handle, name, footer, run)))
          return void (current.doneBytes += run.length);
        const bytes = await fetch(run.offset, run.length);
        checkedPages(name, footer, run.first, run.end, bytes);
        await writeAt(handle, bytes, run.offset);
      },
    );
    await writeAt(handle, tail, footerOffset);
  } finally {
    await handle.close();
  }
}

async function isWhole(
  handle: FileHandle,
  name: string,
  footer: Footer,
  { first, end, offset, length }: PageRun,
): Promise<boolean> {
  const { buffer } = await handle.read(Buffer.alloc(length), 0, length, offset);
  try {
    checkedPages(name, footer, first, end, buffer);
    return true;
  } catch {
    return false;
  }
}

async function writeAt(handle: FileHandle, bytes: Buffer, offset: number): Promise<void> {
  for (let done = 0; done < bytes.length;)
    done += (await handle.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
}
