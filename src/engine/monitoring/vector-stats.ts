import { selectsNode } from '../../backend/node-filter.ts';
import { jsonReply } from '../../backend/replies.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import type { MainAction, MainActions } from '../actions/engine-parts.ts';
import { readIndices } from '../actions/read.ts';
import type { VectorFigures } from '../search-thread/actions/vector-cache.ts';

const kilobytesOf = ({ cached }: VectorFigures): number => Math.ceil((cached.links + cached.codes) / 1024);

function counts(figures: VectorFigures, prefix = ''): JsonOutputObject {
  const { hits, misses, evictions, failedLoads, isFull } = figures;
  const named = {
    cache_capacity_reached: isFull,
    eviction_count: evictions,
    hit_count: hits,
    miss_count: misses,
    load_exception_count: failedLoads,
    load_success_count: Math.max(misses - failedLoads, 0),
  };
  return Object.fromEntries(Object.entries(named).map(([name, value]) => [prefix + name, value]));
}

/** Each dialect has its own names for the same figures. */
export const VECTOR_STATS: MainActions = {
  'vector.stats': stats('cpu_circuit_breaker_triggered', (figures) => ({
    ...counts(figures, 'cpu_'),
    cpu_query_memory_usage: kilobytesOf(figures),
    cpu_total_load_time: Math.round(figures.loadNanos / 1e6),
    cached_bytes: figures.cached,
  })),
  'vector.bpackStats': stats('circuit_breaker_triggered', (figures) => ({
    ...counts(figures),
    graph_memory_usage_kb: kilobytesOf(figures),
    total_load_time_nanos: figures.loadNanos,
  })),
  'vector.knnStats': stats('circuit_breaker_triggered', (figures) => ({
    ...counts(figures),
    graph_memory_usage: kilobytesOf(figures),
    total_load_time: figures.loadNanos,
  })),
};

function stats(breaker: string, render: (figures: VectorFigures) => JsonOutputObject): MainAction {
  return async (call, engine) => {
    const params = new Params(call.params, call.url);
    const [filters, wanted] = [params.list('nodeId'), params.list('stat')];
    params.accept('timeout');
    params.finish();
    const { body } = await readIndices(
      {
        ...call,
        action: 'vector.stats',
        params: { expand_wildcards: 'open,hidden' },
        readBody: () => call.readBody(),
        onAbandoned: (listener) => call.onAbandoned(listener),
      },
      engine,
    );
    const figures = JSON.parse(body as string) as VectorFigures;
    const all = Object.entries(render(figures));
    const unknown = wanted?.filter((name) => name !== breaker && !all.some(([known]) => known === name)) ?? [];
    if (unknown.length > 0) throw illegalArgument(`request contains unrecognized stats: [${unknown.join(', ')}]`);
    const isWanted = (name: string): boolean => wanted?.includes(name) ?? true;
    const id = engine.folder.uuid;
    const count = Number(selectsNode(filters, { id, name: readSetting(engine.settings, 'node.name') }));
    return jsonReply({
      _nodes: { total: count, successful: count, failed: 0 },
      cluster_name: readSetting(engine.settings, 'cluster.name'),
      [breaker]: isWanted(breaker) ? figures.isFull : undefined,
      nodes: count > 0 ? { [id]: Object.fromEntries(all.filter(([name]) => isWanted(name))) } : {},
    });
  };
}
