import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { LocalStore } from './store.ts';

const MAX_OPEN_FILES = 128;

/** This thread's open files by path, oldest first. */
const descriptors = new Map<string, number>();

/** The files of one local folder. */
export class FolderStore implements LocalStore {
  readonly isLocal = true;

  constructor(readonly folder: string) {}

  readInto(name: string, offset: number, target: Uint8Array): number {
    const descriptor = open(join(this.folder, name));
    let filled = 0;
    while (filled < target.length) {
      const count = readSync(descriptor, target, filled, target.length - filled, offset + filled);
      if (count === 0) break;
      filled += count;
    }
    return filled;
  }

  release(name: string): void {
    close(join(this.folder, name));
  }
}

function open(path: string): number {
  let descriptor = descriptors.get(path);
  if (descriptor === undefined) {
    if (descriptors.size >= MAX_OPEN_FILES) close(descriptors.keys().next().value as string);
    descriptor = openSync(path, 'r');
    descriptors.set(path, descriptor);
  }
  return descriptor;
}

function close(path: string): void {
  const descriptor = descriptors.get(path);
  if (descriptor === undefined) return;
  descriptors.delete(path);
  closeSync(descriptor);
}
