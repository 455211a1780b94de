import type { DictionaryEntry } from '../index/dictionary/dictionaries.ts';
import type { Manifest } from '../index/manifest.ts';
import type { SettingChanges } from '../settings/flatten.ts';
import type { FileRef } from '../store/page-format.ts';

/** A refreshed state of an index, as a leader offers it. */
export interface OfferedState {
  readonly manifest: Manifest;
  readonly dictionaries: readonly (readonly [name: string, entry: DictionaryEntry])[];
  /** As JSON text, in the API's form. */
  readonly aliases: string;
}

/** The reply of `_sync/state`. */
export interface Offer {
  readonly format: number;
  /** Changes whenever the state does. */
  readonly tag: string;
  /** How many milliseconds ago the state was published. */
  readonly age?: number | undefined;
  /** Absent if the follower has that tag already. */
  readonly state?: OfferedState | undefined;
}

export interface Adoption {
  readonly index: string;
  /** Undefined to create the index. */
  readonly uuid: string | undefined;
  readonly state: OfferedState;
  readonly settings: SettingChanges;
  /** Has the files that were lacking. */
  readonly staging: string;
}

/** What a backend has that can follow a leader by its files. */
export interface SegmentCopies {
  lacking(index: string, state: OfferedState): FileRef[];
  /** Searches see the state whole or not at all. It is durable when this resolves. */
  adopt(adoption: Adoption): Promise<void>;
  /** While it copies, an index takes no writes and merges nothing. Returns its last sequence number. */
  setCopying(uuid: string, isCopying: boolean): Promise<number>;
}
