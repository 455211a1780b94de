import type { Collection } from '../../backend/node-state.ts';
import type { Manifest } from '../../index/manifest.ts';
import { filesOf } from '../../segment/format.ts';
import type { FileRef } from '../../store/page-format.ts';
import type { Alias } from '../aliases/alias.ts';
import type { StoredDataStream } from '../data-streams/data-stream.ts';
import { filesOfDictionaries, type NamedDictionary } from '../vectors/dictionary-state.ts';

/*
 * A repository holds write-once files under their own, globally unique names, so that snapshots share them:
 *
 *   files/NAME             a segment, its deletions or its graph, or a dictionary, byte for byte
 *   snapshots/UUID.json    a `Snapshot`, as checked JSON. It is written last and removed first.
 */
export interface Snapshot {
  readonly name: string;
  readonly uuid: string;
  /** Of the Ballast that made it. */
  readonly version: string;
  readonly startedAt: number;
  /** Undefined while it is being made. */
  readonly endedAt?: number;
  /** One that has failed holds nothing. */
  readonly failure?: string;
  /** The user's, as JSON text. */
  readonly metadata: string | undefined;
  readonly indices: readonly SavedIndex[];
  /** The indices that could not be read, where `partial` allowed that. */
  readonly skipped: readonly { readonly index: string; readonly reason: string }[];
  readonly dataStreams: readonly (readonly [name: string, stream: StoredDataStream])[];
  readonly dictionaries: readonly NamedDictionary[];
  readonly globalState:
    readonly (readonly [Collection, readonly (readonly [name: string, text: string])[]])[] | undefined;
  /** The CRC-32 of each file, by its name. */
  readonly checksums: Record<string, number>;
  /** The files that no earlier snapshot had. */
  readonly added: string[];
}

export interface SavedIndex {
  readonly manifest: Manifest;
  readonly aliases: readonly Alias[];
}

/** Without users and inference endpoints, which have secrets, and without cluster settings, which are this node's. */
export const GLOBAL_STATE: readonly Collection[] = [
  'componentTemplates',
  'indexTemplates',
  'legacyTemplates',
  'ismPolicies',
  'lifecyclePolicies',
  'pipelines',
  'scripts',
];

export type SnapshotState = 'IN_PROGRESS' | 'SUCCESS' | 'PARTIAL' | 'FAILED';

export function stateOf({ endedAt, failure, skipped }: Snapshot): SnapshotState {
  if (endedAt === undefined) return 'IN_PROGRESS';
  return failure !== undefined ? 'FAILED' : skipped.length > 0 ? 'PARTIAL' : 'SUCCESS';
}

export function filesOfIndex({ manifest }: SavedIndex): FileRef[] {
  return manifest.segments.flatMap(filesOf);
}

/** Each once, for a clone has those of its source. */
export function filesIn({ indices, dictionaries }: Snapshot): FileRef[] {
  const all = [...indices.flatMap(filesOfIndex), ...filesOfDictionaries(dictionaries)];
  return [...new Map(all.map((file) => [file.name, file])).values()];
}
