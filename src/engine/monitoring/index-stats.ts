import { isElasticClient } from '../../backend/elastic-clients.ts';
import { measuredReply } from '../../backend/human.ts';
import { illegalArgument } from '../../common/errors.ts';
import { Stat } from '../../index/activity.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { liveDocsOf } from '../../segment/format.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { isClosed } from '../names/access.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';
import { summarizeShards } from '../shard-counts.ts';
import { INDEX_METRICS, readStatsOptions, statsOf, sumOf } from './figures.ts';
import { readMetrics } from './metrics.ts';
import { commitOf } from './segments.ts';
import { byShard, primariesOf, renderPlace, type ShardCopy } from './shards.ts';

export type StatsReader = (views: readonly IndexView[]) => JsonOutputObject;

/** Documents, bytes and segments are as of the last refresh. */
export const indexStats: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const metrics = readMetrics(params, 'metric', INDEX_METRICS, call.url);
  const level = readLevel(params, 'cluster') ?? 'indices';
  const options = readStatsOptions(params, isElasticClient(call));
  const refusesClosed = params.boolean('forbid_closed_indices') ?? true;
  const found = resolveIndices(params, engine.names, { refusesClosed, access: 'readMetadata' }).filter(
    ({ failure }) => !failure,
  );
  params.finish();

  const showsUnloaded = params.boolean('include_unloaded_segments') ?? false;
  const read: StatsReader = (views) =>
    statsOf(showsUnloaded ? views : views.filter(({ metadata }) => !isClosed(metadata)), engine, metrics, options);
  const both = (stats: JsonOutputObject): JsonOutputObject => ({ primaries: stats, total: stats });
  const renderIndex = (view: IndexView): JsonOutput => ({
    uuid: view.metadata.uuid,
    ...both(read([view])),
    shards: level === 'shards' ? byShard(primariesOf(view), (copy) => renderShard(copy, read, engine)) : undefined,
  });
  const body = {
    _shards: summarizeShards(found.map(({ metadata }) => metadata.settings)),
    _all: both(read(found)),
    indices: level === 'cluster' ? undefined : new Map(found.map((view) => [view.metadata.name, renderIndex(view)])),
  };
  return measuredReply(body, params);
};

export function readLevel(params: Params, top: string): string | undefined {
  const level = params.string('level')?.toLowerCase();
  if (level === undefined || [top, 'indices', 'shards'].includes(level)) return level;
  throw illegalArgument(`level parameter must be one of [${top}] or [indices] or [shards] but was [${level}]`);
}

export function renderShard(copy: ShardCopy, read: StatsReader, { folder }: EngineParts): JsonOutput {
  const last = lastSeqNoOf(copy);
  const path = copy.view.folder;
  const [commit] = copy.contents.map(commitOf);
  return {
    routing: renderPlace(copy, folder.uuid),
    ...read(copy.contents),
    commit: commit && {
      id: `${commit.metadata.uuid}-${commit.firstLog}`,
      generation: commit.firstLog,
      user_data: { max_seq_no: String(commit.nextSeqNo - 1) },
      num_docs: sumOf(commit.segments, liveDocsOf),
    },
    seq_no: { max_seq_no: last, local_checkpoint: last, global_checkpoint: last },
    shard_path: { state_path: path, data_path: copy.view.filesFolder, is_custom_data_path: false },
  };
}

export function lastSeqNoOf({ contents: [view] }: ShardCopy): number {
  return view === undefined ? -1 : (view.activity?.[Stat.NextSeqNo] ?? view.nextSeqNo) - 1;
}
