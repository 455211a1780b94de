import type { Call } from '../../backend/backend.ts';
import { isElasticClient } from '../../backend/elastic-clients.ts';
import { measuredReply } from '../../backend/human.ts';
import { jsonReply } from '../../backend/replies.ts';
import { illegalArgument } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { jsonDouble } from '../../json/java-number.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { bytesDrawnFrom } from '../../runtime/memory.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { isClosed } from '../names/access.ts';
import type { IndexView } from '../protocol.ts';
import { INDEX_METRICS, readStatsOptions, statsOf } from './figures.ts';
import { readLevel, renderShard, type StatsReader } from './index-stats.ts';
import {
  describeMount,
  measureDisk,
  measureHeap,
  measureMemory,
  measureProcess,
  measureProcessors,
  measureSwap,
} from './machine.ts';
import { readMetrics, sectionsOf } from './metrics.ts';
import { isChosen, nodeOf, renderNodes } from './node.ts';
import { primariesOf } from './shards.ts';
import { threadPoolsOf } from './thread-pools.ts';

/** All of OpenSearch's may be asked for. Those of parts that this engine does not have add nothing to the reply. */
const METRICS = `indices os process jvm thread_pool fs transport http breaker script discovery ingest adaptive_selection
  script_cache indexing_pressure shard_indexing_pressure search_backpressure cluster_manager_throttling weighted_routing
  file_cache task_cancellation search_pipeline resource_usage_stats segment_replication_backpressure repositories
  admission_control caches remote_store`;

export const nodeStats: MainAction = async (call, engine) => {
  const params = new Params(call.params, call.url);
  const metrics = readMetrics(params, 'metric', METRICS.split(/\s+/), call.url);
  const indexMetrics = readMetrics(params, 'index_metric', INDEX_METRICS, call.url);
  if (call.params.index_metric !== undefined && !metrics.includes('indices')) {
    const problem = `contains index metrics [${call.params.index_metric}] but indices stats not requested`;
    throw illegalArgument(`request [${call.url.split('?')[0]}] ${problem}`);
  }
  const level = readLevel(params, 'node');
  const options = readStatsOptions(params, isElasticClient(call));
  const node = nodeOf(call, engine);
  const isWanted = isChosen(params, node);
  params.duration('timeout');
  params.accept('types');
  params.finish();
  if (!isWanted) return jsonReply(renderNodes(node, undefined));

  const timestamp = Date.now();
  const indices = (): JsonOutput =>
    renderIndices((views) => statsOf(views, engine, indexMetrics, options), level, engine);
  const { breaker, ...sections } = sectionsOf({ indices, ...sectionTable(call, engine, timestamp) }, metrics);
  for (const [metric, report] of engine.reports.stats) if (metrics.includes(metric)) sections[metric] = await report();
  return measuredReply(renderNodes(node, { timestamp, ...sections, breakers: breaker }), params);
};

/** The indices whose figures make up the node's. */
export function servingIndices({ names }: EngineParts): IndexView[] {
  return names.allIndices().filter(({ failure, metadata }) => !failure && !isClosed(metadata));
}

function renderIndices(read: StatsReader, level: string | undefined, engine: EngineParts): JsonOutput {
  const views = servingIndices(engine);
  const byName = (render: (view: IndexView) => JsonOutput): JsonOutput =>
    new Map(views.map((view) => [view.metadata.name, render(view)]));
  const shardsOf = (view: IndexView): JsonOutput =>
    primariesOf(view).map((copy) => ({ [copy.shard]: renderShard(copy, read, engine) }));
  return {
    ...read(views),
    indices: level === 'indices' ? byName((view) => read([view])) : undefined,
    shards: level === 'shards' ? byName(shardsOf) : undefined,
  };
}

function sectionTable(
  call: Call,
  engine: EngineParts,
  timestamp: number,
): Record<string, () => JsonOutput | undefined> {
  const { listener } = call;
  const { path } = engine.folder;
  const { queryMemory } = engine.shared;
  return {
    os: () => ({ timestamp, cpu: measureProcessors(), mem: measureMemory(), swap: measureSwap() }),
    process: () => {
      const { openFiles, mostFiles, cpu, residentBytes, virtualBytes } = measureProcess();
      const mem = { resident_in_bytes: residentBytes, total_virtual_in_bytes: virtualBytes };
      return { timestamp, open_file_descriptors: openFiles, max_file_descriptors: mostFiles, cpu, mem };
    },
    jvm: () => {
      const { uptime, threads } = measureProcess();
      return { timestamp, uptime_in_millis: uptime, mem: measureHeap(), threads: { count: threads } };
    },
    thread_pool: () =>
      new Map(
        threadPoolsOf(engine).map(({ name, threads, queue, active, completed }) => [
          name,
          { threads, queue, active, rejected: 0, completed },
        ]),
      ),
    fs: () => {
      const disk = measureDisk(path);
      return { timestamp, total: disk, data: [{ path, ...describeMount(path), ...disk }] };
    },
    // No other node is ever spoken to.
    transport: () => ({ server_open: 0, rx_count: 0, rx_size_in_bytes: 0, tx_count: 0, tx_size_in_bytes: 0 }),
    http: () => ({
      current_open: listener?.openConnections,
      total_opened: listener?.totalConnections,
      routes: isElasticClient(call) ? {} : undefined,
    }),
    breaker: () => ({
      request: renderBreaker(queryMemory.limit, bytesDrawnFrom(queryMemory), Atomics.load(queryMemory.refusals, 0)),
      in_flight_requests:
        listener && renderBreaker(listener.bodies.limit, listener.bodies.bytes, listener.bodies.refusals),
    }),
  };
}

function renderBreaker(limit: number, used: number, tripped: number): JsonOutputObject {
  return {
    limit_size_in_bytes: Math.floor(limit),
    limit_size: formatBytes(limit),
    estimated_size_in_bytes: used,
    estimated_size: formatBytes(used),
    overhead: jsonDouble(1),
    tripped,
  };
}
