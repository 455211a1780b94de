import { isElasticClient } from '../../backend/elastic-clients.ts';
import { measuredReply } from '../../backend/human.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import { Params } from '../../request/params.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { sizeOf } from '../index-life/index-size.ts';
import { healthOf } from '../monitoring/health.ts';
import type { Names } from '../names/names.ts';
import type { IndexView } from '../protocol.ts';
import { summarizeShards } from '../shard-counts.ts';
import { matchTemplates } from '../templates/match-templates.ts';
import { matchDataStreams, type DataStream } from './data-stream.ts';

/** Elastic's typed clients refuse a data stream without these. */
const ELASTIC_MEMBERS = {
  hidden: false,
  next_generation_managed_by: 'Unmanaged',
  prefer_ilm: true,
  rollover_on_write: false,
};

export const getDataStreams: MainAction = (call, { names }) => {
  const streams = streamsOf(new Params(call.params, call.url), names).map(({ stream, views }) => ({
    name: stream.name,
    timestamp_field: { name: stream.timestampField },
    indices: views.map(({ metadata }) => ({ index_name: metadata.name, index_uuid: metadata.uuid })),
    generation: stream.generation,
    status: healthOf(views).status.toUpperCase(),
    template: matchTemplates(stream.name, names.state).template?.name,
    ...(isElasticClient(call) && ELASTIC_MEMBERS),
  }));
  return jsonReply({ data_streams: streams });
};

export const dataStreamStats: MainAction = (call, { names }) => {
  const params = new Params(call.params, call.url);
  const streams = streamsOf(params, names);
  const all = streams.flatMap(({ views }) => views);
  const bytesOf = (views: readonly IndexView[]): number => views.reduce((sum, view) => sum + sizeOf(view), 0);
  const body = {
    _shards: summarizeShards(all.map(({ metadata }) => metadata.settings)),
    data_stream_count: streams.length,
    backing_indices: all.length,
    total_store_size_bytes: bytesOf(all),
    data_streams: streams.map(({ stream, views }) => ({
      data_stream: stream.name,
      backing_indices: views.length,
      store_size_bytes: bytesOf(views),
      maximum_timestamp: views
        .flatMap(({ segments }) => segments.flatMap(({ ranges }) => ranges))
        .reduce((latest, [field, , max]) => (field === stream.timestampField ? Math.max(latest, max) : latest), 0),
    })),
  };
  return measuredReply(body, params);
};

function streamsOf(params: Params, names: Names<IndexView>): { stream: DataStream; views: IndexView[] }[] {
  const patterns = params.list('name') ?? ['*'];
  params.accept('expand_wildcards', ...CLUSTER_TIMEOUTS);
  params.finish();
  for (const name of patterns)
    if (name !== '_all' && !name.includes('*') && !names.has(name)) throw indexNotFound(name);
  return matchDataStreams(patterns, names.dataStreams).map((stream) => ({
    stream,
    views: stream.indices.flatMap((name) => names.index(name) ?? []),
  }));
}
