import { jsonReply } from '../../backend/replies.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { filesOf, liveDocsOf, type SegmentEntry } from '../../segment/format.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../index-names.ts';
import { summarizeShards } from '../shard-counts.ts';

/** Documents, bytes and segments as of the last refresh. What is not counted is left out. */
export const indexStats: MainAction = (call, { views }) => {
  const params = new Params(call.params, call.url);
  const found = resolveIndices(params, views.current).filter(({ failure }) => !failure);
  params.finish(['level', 'fields', 'groups', 'include_segment_file_sizes']);
  return jsonReply({
    _shards: summarizeShards(found.map(({ metadata }) => metadata.settings)),
    _all: statsOf(found.flatMap(({ segments }) => segments)),
    indices: new Map(
      found.map(({ metadata, segments }) => [metadata.name, { uuid: metadata.uuid, ...statsOf(segments) }]),
    ),
  });
};

function statsOf(segments: readonly SegmentEntry[]): JsonOutputObject {
  const sum = (of: (segment: SegmentEntry) => number): number => segments.reduce((total, each) => total + of(each), 0);
  const stats = {
    docs: { count: sum(liveDocsOf), deleted: sum(({ deletions }) => deletions?.count ?? 0) },
    store: { size_in_bytes: segments.flatMap(filesOf).reduce((total, { size }) => total + size, 0) },
    segments: { count: segments.length },
  };
  return { primaries: stats, total: stats };
}
