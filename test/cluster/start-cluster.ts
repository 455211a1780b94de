import { startOpenSearch } from '../support/opensearch.ts';

/** The workers inherit the variable. */
export default async function startCluster() {
  // With this shortcut on, some date histograms under a date range fail.
  const settings = { 'search.max_aggregation_rewrite_filters': 0, 'script.disable_max_compilations_rate': true };
  const searchable = {
    'node.roles': 'cluster_manager,data,ingest,remote_cluster_client,warm',
    'node.search.cache.size': '1gb',
  };
  const cluster = await startOpenSearch({ settings: { ...settings, ...searchable } });
  process.env.TEST_CLUSTER_URL = cluster.url;
  return cluster.stop;
}
