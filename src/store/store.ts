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
  /** The range, as far as the file goes. */
  read(name: string, offset: number, length: number): Promise<Uint8Array>;
}
