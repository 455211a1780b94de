import { appendFileSync, createReadStream, mkdirSync, writeFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Unzip, UnzipInflate } from 'fflate';
import { extract } from 'tar';
import { messageOf, StartupError } from '../../common/errors.ts';
import type { OnProgress } from './hub.ts';

const MODEL_FILE = /\.(json|onnx|onnx_data|onnx\.data)$/;
const LARGEST_UNPACKED = 8 * 1024 ** 3;

export type ArchiveKind = 'zip' | 'tar';

export function archiveKindOf(head: Buffer): ArchiveKind | undefined {
  const text = head.toString('latin1');
  if (text.startsWith('PK\x03\x04')) return 'zip';
  return text.startsWith('\x1f\x8b') || text.startsWith('ustar', 257) ? 'tar' : undefined;
}

/** Unpacks the plain files that may be a model's, and nothing outside `folder`. */
export async function unpack(path: string, kind: ArchiveKind, folder: string, onProgress: OnProgress): Promise<void> {
  let room = LARGEST_UNPACKED;
  const take = (bytes: number): boolean => (room -= bytes) >= 0;
  try {
    if (kind === 'zip') await unzip(path, folder, take, onProgress);
    else
      await extract({
        file: path,
        cwd: folder,
        strict: true,
        filter: (name, entry) => isWanted(name) && 'type' in entry && entry.type === 'File' && take(entry.size),
      });
    if (room < 0) throw new Error('it holds more than 8 GB');
  } catch (error) {
    throw new StartupError(`cannot unpack ${path}: ${messageOf(error)}`);
  }
}

async function unzip(
  path: string,
  folder: string,
  take: (bytes: number) => boolean,
  onProgress: OnProgress,
): Promise<void> {
  const reader = new Unzip((file) => {
    const name = file.name.replaceAll('\\', '/');
    if (!isWanted(name)) return;
    const target = join(folder, name);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, '');
    file.ondata = (error, bytes) => {
      if (error) throw error;
      if (take(bytes.length)) appendFileSync(target, bytes);
    };
    file.start();
  });
  reader.register(UnzipInflate);
  const { size } = await stat(path);
  let done = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    reader.push(chunk, (done += chunk.length) >= size);
    onProgress('unpacking', done, size);
    if (!take(0)) return;
  }
}

function isWanted(name: string): boolean {
  return MODEL_FILE.test(name) && !/^\/|:|(^|\/)(\.\.|__MACOSX)(\/|$)/.test(name);
}
