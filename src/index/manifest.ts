import { join } from 'node:path';
import type { SegmentEntry } from '../segment/format.ts';
import type { Settings } from '../settings/settings.ts';
import { readCheckedJson, writeCheckedJson } from '../store/checked-json.ts';
import { damagedFile } from '../store/page-format.ts';

export const MANIFEST_FILE = 'manifest';
/** Set on a follower that is given its segments, and so makes none. */
export const COPYING_SETTING = 'index.remote_sync.copies_segments';

export interface IndexMetadata {
  readonly name: string;
  readonly uuid: string;
  readonly settings: Settings;
  /** As JSON text, in the API's own form. */
  readonly mapping: string;
}

/** One state of an index. With the files that it names, it is a whole copy of that state. */
export interface Manifest {
  readonly metadata: IndexMetadata;
  readonly segments: readonly SegmentEntry[];
  /** Every operation before this one is in the segments. */
  readonly nextSeqNo: number;
}

/** The write-once files of a frozen index, as objects. */
export interface FrozenPlace {
  /** Of the store. Absent for the one in the data folder, which moves with it. */
  readonly url?: string | undefined;
  /** Differs from one freezing to the next. */
  readonly id: string;
  /** Set if another server owns them. */
  readonly isAttached?: boolean;
}

/** Where an index's write-once files are, unless they are beside its manifest: in a further folder, or frozen. */
export type Place = { readonly folder: string } | FrozenPlace;

export function frozenPlaceOf(place: Place | undefined): FrozenPlace | undefined {
  return place && 'id' in place ? place : undefined;
}

/** The manifest on disk, from which an index is opened. */
export interface Commit extends Manifest {
  /** The logs from this generation on hold what came after. */
  readonly firstLog: number;
  readonly place?: Place | undefined;
}

export function writeCommit(folder: string, commit: Commit): Promise<void> {
  return writeCheckedJson(join(folder, MANIFEST_FILE), commit);
}

export function readCommit(folder: string): Commit {
  const commit = readCheckedJson(join(folder, MANIFEST_FILE));
  if (commit === undefined) throw damagedFile(MANIFEST_FILE, 'it is missing');
  return commit as Commit;
}
