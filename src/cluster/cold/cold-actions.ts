import { entriesIn, member, type JsonOutput } from '../../json/value.ts';
import type { GatewayAction, GatewayActions } from '../gateway-parts.ts';
import { notOnCluster } from '../not-on-cluster.ts';

const refusing =
  (what: string, advice: string): GatewayAction =>
  () =>
    Promise.reject(notOnCluster(what, advice));

const notAttached = refusing('Attaching', 'restore the snapshot with the [storage_type] [remote_snapshot]');
const notCounted = refusing('This route', 'OpenSearch has only the cache that [_frozen_stats] shows');

/** The nodes' file caches, which count bytes and have blocks of their own size. */
const stats: GatewayAction = (call, { upstream }) => {
  const path = `/_nodes/${encodeURIComponent(call.params.node_id ?? '_all')}/stats/file_cache`;
  return upstream.forwardAndEdit(call, { path }, (json) => {
    const nodes = entriesIn(member(json, 'nodes')).map(([id, node]): [string, JsonOutput] => {
      const cache = member(node, 'aggregate_file_cache') ?? member(node, 'file_cache');
      const figures = {
        type: 'file',
        block_cache_hit: member(cache, 'hit_count'),
        block_cache_miss: member(cache, 'miss_count'),
        ...Object.fromEntries(
          ['total', 'used', 'evictions'].map((name) => [`${name}_in_bytes`, member(cache, `${name}_in_bytes`)]),
        ),
      };
      const facts = ['name', 'transport_address', 'host', 'ip'].map((name) => [name, member(node, name)] as const);
      return [id, { ...Object.fromEntries(facts), block_cache: cache ? { default: figures } : {} }];
    });
    return { _nodes: member(json, '_nodes'), cluster_name: member(json, 'cluster_name'), nodes: new Map(nodes) };
  });
};

export const COLD_ACTIONS: GatewayActions = {
  'cold.stats': stats,
  'cold.localCacheStats': notCounted,
  'cold.rate': notCounted,
  'cold.resetStats': notCounted,
  'cold.attachable': notAttached,
  'indices.attach': notAttached,
};
