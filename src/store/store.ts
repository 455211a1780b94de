import type { Footer } from './footer.ts';
import type { FileRef } from './page-format.ts';

/** Where write-once files are read from, by byte range. */
export type Store = LocalStore | RemoteStore;

/** A store that answers fast enough to be read in the middle of a slice. */
export interface LocalStore {
  readonly isLocal: true;
  /** Fills `target` as far as the file goes, and returns how many bytes that was. */
  readInto(name: string, offset: number, target: Uint8Array): number;
  /** Says that this thread is done with a file. */
  release(name: string): void;
}

/** A store that must be waited for. A read that needs it suspends its slice. */
export interface RemoteStore {
  readonly isLocal: false;
  /** Changes with each search, and is never 0. */
  readonly visit: number;
  /** The range, as far as the file goes. */
  read(file: FileRef, offset: number, length: number): Promise<Uint8Array>;
  /** If it is at hand. Otherwise it is read from the file. */
  footerOf(file: FileRef): Footer | undefined;
  /** A page did not have to be read, since the page cache had it. */
  countHit(): void;
}
