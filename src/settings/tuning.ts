import { matchesGlob } from '../common/glob.ts';
import type { SettingDefinition, SettingScope } from './definition.ts';
import { boolean, duration, integer, list, oneOf, type ValueType } from './value-types.ts';

/** Patterns of names, with white space between them, and what they all are. */
type Group = readonly [patterns: string, type: ValueType<unknown>, isStatic?: boolean];

/** OpenSearch's settings that only tune a cluster. They are checked, kept and shown, and nothing reads them. */
export const TUNING_SETTINGS: Readonly<Record<SettingScope, readonly Group[]>> = {
  index: [
    [
      `index.priority index.allocation.max_retries index.max_refresh_listeners
      index.number_of_search_replicas index.soft_deletes.retention.operations index.query.max_nested_depth`,
      integer(0),
    ],
    ['index.routing.allocation.total_*', integer(-1)],
    [
      `index.unassigned.node_left.delayed_timeout index.translog.sync_interval index.translog.retention.age
      index.search.idle.after index.*.slowlog.threshold.* index.soft_deletes.retention_lease.period
      index.periodic_flush_interval`,
      duration(-1),
    ],
    [
      `index.warmer.enabled index.use_compound_file index.check_pending_flush.enabled index.auto_force_merge.enabled
      index.unreferenced_file_cleanup.enabled index.optimize_auto_generated_id index.search.throttled`,
      boolean,
    ],
    ['index.routing.allocation.enable', oneOf('all', 'primaries', 'new_primaries', 'none')],
    ['index.routing.rebalance.enable', oneOf('all', 'primaries', 'replicas', 'none')],
    [
      `index.routing.allocation.include.* index.routing.allocation.exclude.* index.routing.allocation.require.*
      index.lifecycle.* index.merge.* index.merge_on_flush.* index.flush_after_merge index.compound_format
      index.*.slowlog.* index.search.concurrent* index.translog.generation_threshold_size index.translog.retention.size
      index.write.wait_for_active_shards index.optimize_doc_id_lookup.* index.auto_expand_search_replicas`,
      list,
    ],
    ['index.soft_deletes.enabled index.load_fixed_bitset_filters_eagerly', boolean, true],
    [
      `index.store.* index.codec.compression_level index.shard.check_on_startup index.replication.type
      index.fielddata.cache index.format`,
      list,
      true,
    ],
  ],
  node: [
    ['cluster.routing.allocation.enable', oneOf('all', 'primaries', 'new_primaries', 'none')],
    ['cluster.routing.rebalance.enable', oneOf('all', 'primaries', 'replicas', 'none')],
    ['cluster.remote.*', list],
    ['cluster.max_shards_per_node cluster.max_voting_config_exclusions', integer(1)],
    ['cluster.info.update.* search.default_keep_alive indices.mapping.dynamic_timeout', duration(-1)],
    [
      `cluster.routing.* cluster.metadata.* cluster.persistent_tasks.* cluster.fault_detection.* cluster.service.*
      cluster.no_master_block cluster.no_cluster_manager_block cluster.ignore_dot_indexes cluster_manager.throttling.*
      indices.recovery.* indices.breaker.* indices.requests.cache.* indices.id_field_data.enabled
      indices.lifecycle.* network.breaker.* logger.* http.tracer.* transport.tracer.* script.max_compilations_rate
      script.cache.* script.context.* search.concurrent* search.low_level_cancellation search.request_stats_enabled
      search.max_aggregation_rewrite_filters search.dynamic_pruning.* search.keyword_index_or_doc_values_enabled
      search_backpressure.* shard_indexing_pressure.* segrep.* admission_control.* task_resource_tracking.enabled
      task_cancellation.* action.search.shard_count.limit snapshot.max_concurrent_operations xpack.monitoring.*`,
      list,
    ],
  ],
};

export function findTuningSetting(name: string, scope: SettingScope): SettingDefinition | undefined {
  for (const [patterns, type, isStatic] of TUNING_SETTINGS[scope]) {
    if (patterns.split(/\s+/).some((pattern) => matchesGlob(pattern, name)))
      return { type, dynamic: !isStatic, description: 'Kept and reported.' };
  }
  return undefined;
}
