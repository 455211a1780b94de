import type { Call } from '../../backend/backend.ts';
import { entriesIn, member, type Json, type JsonOutput } from '../../json/value.ts';
import type { GatewayAction, GatewayActions } from '../gateway-parts.ts';
import { notOnCluster } from '../not-on-cluster.ts';

const PLUGIN = '/_plugins/_knn';
const COUNTS = [
  'cache_capacity_reached',
  'eviction_count',
  'hit_count',
  'miss_count',
  'load_exception_count',
  'load_success_count',
];

const noDictionaries: GatewayAction = () =>
  Promise.reject(
    notOnCluster('A dictionary of centroids', 'its k-NN plug-in cannot share one; use [GRAPH] or [GRAPH_SQ8]'),
  );

const indexOf = ({ params }: Call): string => encodeURIComponent(params.index ?? '*');

/** The other dialects' routes, as those of the k-NN plug-in. */
export const VECTOR_ACTIONS: GatewayActions = {
  'vector.register': noDictionaries,
  'vector.dictionaries': noDictionaries,
  'vector.unregister': noDictionaries,
  'vector.train': noDictionaries,

  // The cluster builds its graphs as it goes, which leaves only the merge.
  async 'vector.build'(call, { upstream }) {
    await call.readBody();
    const path = `/${indexOf(call)}/_forcemerge?max_num_segments=1`;
    return upstream.forwardAndEdit(call, { path }, (json) => ({
      acknowledged: true,
      _shards: member(json, '_shards'),
    }));
  },

  'vector.warmUp': (call, { upstream }) =>
    upstream.forward(call, { method: 'GET', path: `${PLUGIN}/warmup/${indexOf(call)}` }),

  async 'vector.clearCache'(call, { upstream, indices }) {
    const found = (await indices.find(call.params.index ?? '', call)) ?? [];
    const names = found.filter(({ settings }) => member(settings, 'index', 'knn') === 'true').map(({ name }) => name);
    for (const name of names)
      await upstream.get(`POST ${PLUGIN}/clear_cache/${encodeURIComponent(name)}`, undefined, { call });
    return { status: 200, body: '{"acknowledged":"true"}' };
  },

  'vector.stats': stats('cpu_circuit_breaker_triggered', (node) => ({
    ...Object.fromEntries(COUNTS.map((name) => [`cpu_${name}`, member(node, name)])),
    cpu_query_memory_usage: member(node, 'graph_memory_usage'),
    cpu_total_load_time: Math.round(Number(member(node, 'total_load_time')) / 1e6),
  })),

  'vector.bpackStats': stats('circuit_breaker_triggered', (node) => ({
    ...Object.fromEntries(COUNTS.map((name) => [name, member(node, name)])),
    graph_memory_usage_kb: member(node, 'graph_memory_usage'),
    total_load_time_nanos: member(node, 'total_load_time'),
  })),
};

function stats(breaker: string, rename: (node: Json) => Record<string, JsonOutput | undefined>): GatewayAction {
  return (call, { upstream }) => {
    const { nodeId, stat } = call.params;
    const isWanted = (name: string): boolean => stat?.split(',').includes(name) ?? true;
    const path = `${PLUGIN}${nodeId === undefined ? '' : `/${encodeURIComponent(nodeId)}`}/stats`;
    return upstream.forwardAndEdit(call, { path }, (json) => ({
      _nodes: member(json, '_nodes'),
      cluster_name: member(json, 'cluster_name'),
      [breaker]: isWanted(breaker) ? member(json, 'circuit_breaker_triggered') : undefined,
      nodes: new Map(
        entriesIn(member(json, 'nodes')).map(([id, node]) => [
          id,
          Object.fromEntries(Object.entries(rename(node)).filter(([name]) => isWanted(name))),
        ]),
      ),
    }));
  };
}
