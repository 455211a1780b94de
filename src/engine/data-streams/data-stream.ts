import { entriesOf } from '../../backend/node-state.ts';
import { compareText } from '../../common/bytes.ts';
import { matchesGlob } from '../../common/glob.ts';

export interface StoredDataStream {
  readonly timestampField: string;
  /** The number in the name of its newest index. */
  readonly generation: number;
  /** Of its indices, oldest first. Those that no longer exist do not count, and it ends with the last. */
  readonly uuids: readonly string[];
}

export interface DataStream extends StoredDataStream {
  readonly name: string;
  /** Oldest first. The last takes the writes. */
  readonly indices: readonly string[];
}

export const storedDataStreams = entriesOf<StoredDataStream>('dataStreams');

export function backingIndexName(stream: string, generation: number): string {
  return `.ds-${stream}-${String(generation).padStart(6, '0')}`;
}

/** Sorted by name. */
export function matchDataStreams(patterns: readonly string[], streams: ReadonlyMap<string, DataStream>): DataStream[] {
  return [...streams.values()]
    .filter(({ name }) => patterns.some((pattern) => pattern === '_all' || matchesGlob(pattern, name)))
    .sort((a, b) => compareText(a.name, b.name));
}
