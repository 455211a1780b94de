import { jsonReply } from '../../backend/replies.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { filesOf } from '../../segment/format.ts';
import { SegmentOpener } from '../../segment/segment-opener.ts';
import type { EngineParts, MainAction, MainActions } from '../actions/engine-parts.ts';
import { isChosen, nodeOf, nodesHeader, renderNodes } from '../monitoring/node.ts';
import type { BlockCacheStats, DateCacheStats } from './protocol.ts';
import { DEFAULT_CACHE } from './cache-plan.ts';
import { Cold, ColdCounters } from './counters.ts';
import { storeOf, type ColdLink } from './frozen-store.ts';

const OPERATIONS = { list: Cold.Lists, get_meta: Cold.Heads, get_obj: Cold.Gets, put_obj: Cold.Puts };

const average = (total: number, count: number): number => (count === 0 ? 0 : Math.floor(total / count));

function ofNode(sections: (engine: EngineParts) => JsonOutputObject | Promise<JsonOutputObject>): MainAction {
  return async (call, engine) => {
    const [params, node] = [new Params(call.params, call.url), nodeOf(call, engine)];
    const isAsked = isChosen(params, node);
    params.accept('timeout');
    params.finish();
    return jsonReply(renderNodes(node, isAsked ? await sections(engine) : undefined));
  };
}

export const COLD_STATS_ACTIONS: MainActions = {
  'cold.stats': ofNode(async ({ coldClient, shared }) => {
    const { blocks } = await coldClient.channel.request('stats', undefined).result;
    const counts = new ColdCounters(shared.coldCounters).read();
    return {
      block_cache: new Map(blocks.map((cache) => [cache.name, renderBlockCache(cache, counts)])),
      obs_stats: renderOperations(counts),
      reader_cache: {
        hit_count: counts[Cold.ReaderHits],
        miss_count: counts[Cold.ReaderLoads] + counts[Cold.ReaderFailures],
        load_success_count: counts[Cold.ReaderLoads],
        load_exception_count: counts[Cold.ReaderFailures],
        total_load_time: counts[Cold.ReaderLoadNanos],
        eviction_count: counts[Cold.ReaderEvictions],
      },
    };
  }),

  'cold.localCacheStats': ofNode(async ({ coldClient }) => ({
    local_cache: renderDateCache((await coldClient.channel.request('stats', undefined).result).dates),
  })),

  'cold.rate': ofNode(({ coldRates }) => ({
    update_time: coldRates.updatedAt,
    obs_rate: coldRates.render((megabytes) => `${megabytes.toFixed(1)} MB/s`),
  })),

  async 'cold.resetStats'(call, engine) {
    new Params(call.params, call.url).finish();
    const { coldClient, coldRates, shared } = engine;
    coldClient.channel.notify('reset', undefined);
    await coldClient.channel.request('stats', undefined).result;
    dropFrozenPages(engine);
    new ColdCounters(shared.coldCounters).reset();
    coldRates.restart();
    const node = nodeOf(call, engine);
    return jsonReply({ ...nodesHeader(node, 1), nodes: { [node.id]: { result: 'ok' } } });
  },
};

function dropFrozenPages({ views, cache, shared, coldClient }: EngineParts): void {
  const link: ColdLink = {
    counters: new ColdCounters(shared.coldCounters),
    read: (order) => coldClient.read(order).result,
  };
  for (const { frozenAt, filesFolder, segments, cacheKeys } of views.all()) {
    const opener = new SegmentOpener(storeOf(filesFolder, frozenAt, link), cache);
    for (const segment of frozenAt ? segments : [])
      for (const file of filesOf(segment)) opener.forget(file, segment.file, cacheKeys);
  }
}

/** The page cache stands before all block caches, so its hits are shown with those of the default one. */
function renderBlockCache(cache: BlockCacheStats, counts: readonly number[]): JsonOutputObject {
  return {
    type: cache.type,
    block_cache_capacity: cache.capacity,
    block_cache_blocksize: cache.blockSize,
    block_cache_size: cache.size,
    block_cache_hit: cache.hits + (cache.name === DEFAULT_CACHE ? counts[Cold.PageHits] : 0),
    block_cache_miss: cache.misses,
    block_cache_eviction: cache.evictions,
    block_cache_store_fail: cache.failures,
  };
}

function renderOperations(counts: readonly number[]): JsonOutputObject {
  const kinds = Object.entries(OPERATIONS).map(([name, kind]) => ({
    name,
    count: counts[kind],
    millis: Math.floor(counts[kind + 1] / 1000),
  }));
  const [count, millis] = (['count', 'millis'] as const).map((key) => kinds.reduce((sum, kind) => sum + kind[key], 0));
  const each = kinds.map((kind): [string, JsonOutputObject] => [
    kind.name,
    {
      [`obs_${kind.name}_count`]: kind.count,
      [`obs_${kind.name}_ms`]: kind.millis,
      [`obs_${kind.name}_avg_ms`]: average(kind.millis, kind.count),
    },
  ]);
  return {
    ...Object.fromEntries(each),
    obs_op_total: { obs_op_total_ms: millis, obs_op_total_count: count, obs_op_avg_ms: average(millis, count) },
    bytes: { uploaded: counts[Cold.UploadedBytes], downloaded: counts[Cold.DownloadedBytes] },
  };
}

function renderDateCache(stats: DateCacheStats): JsonOutputObject {
  const { count, failures, millis } = stats.get;
  const timed = (kind: 'load' | 'reload' | 'init'): JsonOutputObject => ({
    [`${kind}_count`]: stats[kind].count,
    [`${kind}_total_ms`]: Math.floor(stats[kind].millis),
    [`${kind}_avg_ms`]: average(stats[kind].millis, stats[kind].count),
    [`${kind}_fail_count`]: stats[kind].failures,
  });
  return {
    get_stats: {
      get_total_count: count,
      get_hit_count: count - failures,
      get_miss_count: failures,
      get_total_ns: Math.floor(1e6 * millis),
      get_avg_ns: average(1e6 * millis, count),
    },
    load_stats: { ...timed('load'), load_overflow_count: stats.overflows },
    reload_stats: timed('reload'),
    init_stats: timed('init'),
  };
}
