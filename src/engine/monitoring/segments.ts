import { measuredReply } from '../../backend/human.ts';
import { BALLAST_VERSION } from '../../common/version.ts';
import { readCommit, type Commit } from '../../index/manifest.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { liveDocsOf, type SegmentEntry } from '../../segment/format.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';
import { summarizeShards } from '../shard-counts.ts';
import { bytesOf } from './figures.ts';
import { byShard, primariesOf, renderPlace, type ShardCopy } from './shards.ts';

/** A segment that searches use, or that the last commit names, or both. */
export interface ListedSegment {
  readonly view: IndexView;
  /** Files have random names, so a segment goes by its place in the list. */
  readonly generation: number;
  readonly name: string;
  readonly entry: SegmentEntry;
  readonly isCommitted: boolean;
  readonly isSearched: boolean;
}

export function indicesWithSegments(params: Params, { names }: EngineParts): IndexView[] {
  return resolveIndices(params, names, { refusesClosed: true, access: 'readMetadata' }).filter(
    ({ failure }) => !failure,
  );
}

/** Undefined if the write thread is deleting the index. */
export function commitOf({ folder }: IndexView): Commit | undefined {
  try {
    return readCommit(folder);
  } catch {
    return undefined;
  }
}

export function segmentsOf(view: IndexView): ListedSegment[] {
  const byFile = (entries: readonly SegmentEntry[]): Map<string, SegmentEntry> =>
    new Map(entries.map((entry) => [entry.file.name, entry]));
  const [committed, searched] = [byFile(commitOf(view)?.segments ?? []), byFile(view.segments)];
  return [...new Map([...committed, ...searched])].map(([file, entry], generation) => ({
    view,
    generation,
    name: `_${generation.toString(36)}`,
    entry,
    isCommitted: committed.has(file),
    isSearched: searched.has(file),
  }));
}

export const listSegments: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const found = indicesWithSegments(params, engine);
  params.boolean('verbose');
  params.finish();
  const render = (copy: ShardCopy): JsonOutput => {
    const segments = copy.contents.flatMap(segmentsOf);
    return {
      routing: { ...renderPlace(copy, engine.folder.uuid), relocating_node: undefined },
      num_committed_segments: segments.filter(({ isCommitted }) => isCommitted).length,
      num_search_segments: segments.filter(({ isSearched }) => isSearched).length,
      segments: new Map(segments.map((segment) => [segment.name, renderSegment(segment)])),
    };
  };
  const body = {
    _shards: summarizeShards(found.map(({ metadata }) => metadata.settings)),
    indices: new Map(found.map((view) => [view.metadata.name, { shards: byShard(primariesOf(view), render) }])),
  };
  return measuredReply(body, params);
};

function renderSegment({ generation, entry, isCommitted, isSearched }: ListedSegment): JsonOutput {
  return {
    generation,
    num_docs: liveDocsOf(entry),
    deleted_docs: entry.deletions?.count ?? 0,
    size_in_bytes: bytesOf(entry),
    memory_in_bytes: 0,
    committed: isCommitted,
    search: isSearched,
    version: BALLAST_VERSION,
    compound: true,
    attributes: { file: entry.file.name },
  };
}
