import { isElasticClient } from '../../backend/elastic-clients.ts';
import { measuredReply } from '../../backend/human.ts';
import { BUILD } from '../../backend/reported-version.ts';
import { Stat } from '../../index/activity.ts';
import { jsonDouble } from '../../json/java-number.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import type { IndexView } from '../protocol.ts';
import { shardCountsOf } from '../shard-counts.ts';
import { none, statsOf, sumOf } from './figures.ts';
import { healthOf } from './health.ts';
import { describeRuntime, describeSystem, measureDisk, measureHeap, measureMemory, measureProcess } from './machine.ts';
import { readMetrics, sectionsOf } from './metrics.ts';
import { servingIndices } from './node-stats.ts';
import { isChosen, nodeOf, nodesHeader } from './node.ts';
import { analysisUsage, mappingUsage } from './usage.ts';

const METRICS = 'indices os process jvm fs plugins network_types discovery_types packaging_types ingest';
const INDEX_METRICS = 'shards docs store fielddata query_cache completion segments mappings analysis';

export const clusterStats: MainAction = async (call, engine) => {
  const params = new Params(call.params, call.url);
  const metrics = readMetrics(params, 'metric', METRICS.split(' '), call.url);
  const indexMetrics = readMetrics(params, 'index_metric', INDEX_METRICS.split(' '), call.url);
  const node = nodeOf(call, engine);
  const count = isChosen(params, node) ? 1 : 0;
  params.duration('timeout');
  params.boolean('flat_settings');
  params.finish();

  const views = count > 0 ? servingIndices(engine) : [];
  const isElastic = isElasticClient(call);
  const indices = metrics.includes('indices') && {
    count: views.length,
    shards: indexMetrics.includes('shards') ? summarize(views) : undefined,
    ...statsOf(views, engine, indexMetrics, { isElastic }),
    mappings: indexMetrics.includes('mappings') && !isElastic ? await mappingUsage(views) : undefined,
    analysis: indexMetrics.includes('analysis') && !isElastic ? await analysisUsage(views) : undefined,
  };
  const extras = isElastic ? elasticMembers(views) : undefined;
  const nodes = metrics.some((metric) => metric !== 'indices') && {
    count: {
      total: count,
      cluster_manager: count,
      data: count,
      ingest: count,
      master: count,
      ...none('coordinating_only remote_cluster_client search warm'),
    },
    versions: count > 0 ? [node.version] : [],
    ...(count > 0 && sectionsOf(sectionTable(engine), metrics)),
  };
  const body = {
    ...nodesHeader(node, count),
    cluster_uuid: node.id,
    timestamp: Date.now(),
    status: count > 0 ? healthOf(engine.names.allIndices()).status : undefined,
    indices: indices ? { ...indices, ...extras?.indices } : undefined,
    nodes: nodes ? { ...nodes, ...extras?.nodes } : undefined,
    ...extras?.cluster,
  };
  return measuredReply(body, params);
};

/** What Elasticsearch's Java client insists on. There are no remote clusters, and snapshots and sparse vectors are not counted. */
function elasticMembers(views: readonly IndexView[]): Record<'indices' | 'nodes' | 'cluster', JsonOutputObject> {
  const vectors = views.flatMap(({ segments }) => segments).flatMap(({ vectorCounts }) => vectorCounts);
  const searches = sumOf(views, ({ activity }) => activity?.[Stat.Searches] ?? 0);
  return {
    indices: {
      search: { total: searches, queries: {}, rescorers: {}, sections: {}, retrievers: {} },
      dense_vector: { value_count: sumOf(vectors, ([, count]) => count) },
      sparse_vector: uncounted('value_count'),
    },
    nodes: { indexing_pressure: { memory: {} } },
    cluster: {
      repositories: {},
      snapshots: {
        current_counts: uncounted('snapshots shard_snapshots snapshot_deletions concurrent_operations cleanups'),
        repositories: {},
      },
      ccs: {
        _search: {
          ...none('total success skipped remotes_per_search_max remotes_per_search_avg'),
          took: none('max avg p90'),
          failure_reasons: {},
          features: {},
          clients: {},
          clusters: {},
        },
      },
    },
  };
}

function uncounted(names: string): JsonOutputObject {
  return Object.fromEntries(names.split(' ').map((name) => [name, -1]));
}

function summarize(views: readonly IndexView[]): JsonOutput {
  if (views.length === 0) return {};
  const counts = views.map(({ metadata }) => shardCountsOf(metadata.settings).primaries).sort((a, b) => a - b);
  const total = sumOf(counts, (count) => count);
  const shards = { min: counts[0], max: counts[counts.length - 1], avg: jsonDouble(total / counts.length) };
  const zero = jsonDouble(0);
  const index = { shards, primaries: shards, replication: { min: zero, max: zero, avg: zero } };
  return { total, primaries: total, replication: zero, index };
}

function sectionTable({ folder, state }: EngineParts): Record<string, () => JsonOutput> {
  const { uptime, threads, cpu, openFiles = -1 } = measureProcess();
  return {
    os: (): JsonOutputObject => {
      const { name, pretty_name, available_processors, allocated_processors } = describeSystem();
      const names = { names: [{ name, count: 1 }], pretty_names: [{ pretty_name, count: 1 }] };
      return { available_processors, allocated_processors, ...names, mem: measureMemory() };
    },
    process: () => ({
      cpu: { percent: cpu.percent },
      open_file_descriptors: { min: openFiles, max: openFiles, avg: openFiles },
    }),
    jvm: () => {
      const { heap_used_in_bytes, heap_max_in_bytes } = measureHeap();
      const versions = [{ ...describeRuntime(), count: 1 }];
      return { max_uptime_in_millis: uptime, versions, mem: { heap_used_in_bytes, heap_max_in_bytes }, threads };
    },
    fs: () => measureDisk(folder.path),
    plugins: () => [],
    network_types: () => ({ transport_types: {}, http_types: { node: 1 } }),
    discovery_types: () => ({ 'single-node': 1 }),
    packaging_types: () => [{ flavor: 'default', type: BUILD.build_type, count: 1 }],
    ingest: () => ({ number_of_pipelines: state.pipelines.size, processor_stats: {} }),
  };
}
