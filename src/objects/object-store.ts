export interface StoredObject {
  readonly key: string;
  readonly size: number;
}

/** Gives the next part of what is being stored. */
export type NextPart = (length: number) => Promise<Buffer>;

/** A folder or a bucket. An object is there whole or not at all, and is durable once its write has resolved. */
export interface ObjectStore {
  /** Where it is, without credentials. */
  readonly location: string;
  /** Undefined if there is no such object. A range is given as far as the object goes. */
  read(key: string, range?: { readonly offset: number; readonly length: number }): Promise<Buffer | undefined>;
  /** One above `inPartsAbove` bytes, or above a part, goes in parts. */
  write(key: string, size: number, nextPart: NextPart, inPartsAbove?: number): Promise<void>;
  /** The objects right under a folder of keys, such as `files`. */
  list(folder: string): Promise<StoredObject[]>;
  /** One that is not there is no error. */
  delete(key: string): Promise<void>;
  /** Removes what a folder of keys holds besides objects: unfinished uploads, or the empty folder itself. */
  tidy(folder: string): Promise<void>;
  /** Only a store with storage classes has one. */
  readonly archive?: Archive | undefined;
}

export interface ArchiveState {
  readonly storageClass: string;
  /** Whether a copy that can be read is being made. */
  readonly isRestoring: boolean;
  /** When that copy ends, if there is one. */
  readonly restoredUntil: number | undefined;
}

/** Storage that costs less, and cannot be read until it has been restored. */
export interface Archive {
  stateOf(key: string): Promise<ArchiveState>;
  move(object: StoredObject, storageClass: string): Promise<void>;
  /** Asks for a copy that can be read, or for more days of it. */
  restore(key: string, days: number, tier: 'Expedited' | 'Standard'): Promise<void>;
}

/** How much of an object is in memory at a time. S3 takes no part under 5 MB. */
export const PART_BYTES = 8 * 1024 ** 2;

export function writeBytes(store: ObjectStore, key: string, bytes: Buffer): Promise<void> {
  let done = 0;
  return store.write(key, bytes.length, (length) => Promise.resolve(bytes.subarray(done, (done += length))));
}
