import { performance } from 'node:perf_hooks';
import { getHeapSpaceStatistics } from 'node:v8';
import type { Call } from '../../backend/backend.ts';
import { isElasticClient } from '../../backend/elastic-clients.ts';
import { measuredReply } from '../../backend/human.ts';
import { jsonReply } from '../../backend/replies.ts';
import { BUILD } from '../../backend/reported-version.ts';
import { unsupported } from '../../common/errors.ts';
import { BALLAST_VERSION } from '../../common/version.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { renderSettings } from '../../settings/index-settings.ts';
import { readSetting } from '../../settings/settings.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { memorySharesOf } from '../memory-shares.ts';
import { describeRuntime, describeSystem, measureHeap } from './machine.ts';
import { sectionsOf } from './metrics.ts';
import { isChosen, nodeOf, renderNodes, type Node } from './node.ts';
import { threadPoolsOf } from './thread-pools.ts';

const METRICS =
  'settings os process jvm thread_pool transport http plugins ingest aggregations indices search_pipelines';
/** These routes of OpenSearch would be taken for the name of a node or a metric. */
const OTHER_ROUTES = ['usage', 'hot_threads', 'hotthreads'];

export const nodeInfo: MainAction = async (call, engine) => {
  const known = METRICS.split(' ');
  const { node_id: first, ...others } = call.params;
  const other = OTHER_ROUTES.find((name) => name === first || name === others.metric);
  if (other) throw unsupported(`[_nodes/${other}]`);
  // A path with one part names either metrics or nodes.
  const namesMetrics = others.metric === undefined && first?.split(',').every((name) => known.includes(name));
  const params = new Params(namesMetrics ? { ...others, metric: first } : call.params, call.url);
  const given = params.list('metric') ?? known;
  const metrics = given.includes('_all') ? known : given;
  const flat = params.boolean('flat_settings') ?? false;
  const node = nodeOf(call, engine);
  const isWanted = isChosen(params, node);
  params.duration('timeout');
  params.finish();
  if (!isWanted) return jsonReply(renderNodes(node, undefined));

  const sections = sectionsOf(sectionTable(call, engine, node, flat), metrics);
  for (const [metric, report] of engine.reports.info) if (metrics.includes(metric)) sections[metric] = await report();
  const forElastic = { build_flavor: 'default', transport_version: 0, index_version: 0, component_versions: {} };
  const members = {
    version: node.version,
    ballast_version: BALLAST_VERSION,
    ...BUILD,
    ...(isElasticClient(call) && forElastic),
    total_indexing_buffer_in_bytes: metrics.includes('indices')
      ? Math.floor(memorySharesOf(engine.settings).allBuffers)
      : undefined,
    ...sections,
    modules: sections.plugins,
  };
  return measuredReply(renderNodes(node, members), params);
};

function sectionTable(call: Call, engine: EngineParts, node: Node, flat: boolean): Record<string, () => JsonOutput> {
  const addresses = { bound_address: [call.listener?.boundAddress ?? node.address], publish_address: node.address };
  return {
    settings: () => renderNodeSettings(engine, node, flat, isElasticClient(call)),
    os: () => ({ refresh_interval_in_millis: 0, ...describeSystem() }),
    process: () => ({ refresh_interval_in_millis: 0, id: process.pid, mlockall: false }),
    jvm: () => ({
      pid: process.pid,
      ...describeRuntime(),
      start_time_in_millis: Math.floor(performance.timeOrigin),
      // As in a JVM, zero means that nothing is set.
      mem: {
        heap_init_in_bytes: 0,
        heap_max_in_bytes: measureHeap().heap_max_in_bytes,
        non_heap_init_in_bytes: 0,
        non_heap_max_in_bytes: 0,
        direct_max_in_bytes: 0,
      },
      gc_collectors: [],
      memory_pools: getHeapSpaceStatistics().map(({ space_name: name }) => name),
      input_arguments: [],
    }),
    thread_pool: () =>
      new Map(threadPoolsOf(engine).map(({ name, size }) => [name, { type: 'fixed', size, queue_size: -1 }])),
    transport: () => ({ ...addresses, profiles: {} }),
    http: () => ({
      ...addresses,
      max_content_length_in_bytes: readSetting(engine.settings, 'http.max_content_length'),
    }),
    plugins: () => [],
  };
}

function renderNodeSettings(engine: EngineParts, node: Node, flat: boolean, isElastic: boolean): JsonOutput {
  const named = { 'cluster.name': node.clusterName, 'node.name': node.name, 'client.type': 'node' };
  const settings = { ...engine.startSettings, ...named, 'path.data': engine.folder.path };
  if (flat || !isElastic) return renderSettings(settings, { flat });
  const types = { 'cluster.election.strategy': 'single-node', 'http.type': 'node', 'transport.type': 'none' };
  const tree = renderSettings({ ...settings, ...types }, { flat }) as Record<string, JsonOutputObject>;
  return { ...tree, node: { ...tree.node, attr: {} } };
}
