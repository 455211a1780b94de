import type { Call, Reply } from '../../backend/backend.ts';
import { member, type Json } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import { ask, ownCall } from '../../backend/calls.ts';
import type { GuardAction, GuardParts } from '../guard-parts.ts';
import { DURATION_BOUNDS, type RequestCounts } from './request-counts.ts';

/** No label holds users' text. */
type Sample = readonly [suffixAndLabels: string, value: number];
type Family = readonly [
  name: string,
  type: 'counter' | 'gauge' | 'histogram',
  help: string,
  samples: number | Sample[],
];

const CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

export const metrics: GuardAction = async ({ call }, guard): Promise<Reply> => {
  const families = [...ofRequests(guard.requests), ...ofGuard(call, guard), ...(await ofIndices(guard))];
  const lines = families.flatMap(([name, type, help, samples]) => [
    `# HELP ballast_${name} ${help}`,
    `# TYPE ballast_${name} ${type}`,
    ...(typeof samples === 'number' ? [['', samples]] : samples).map(
      ([rest, value]) => `ballast_${name}${rest} ${value}`,
    ),
  ]);
  return { status: 200, headers: { 'content-type': CONTENT_TYPE }, body: `${lines.join('\n')}\n` };
};

function ofRequests(requests: RequestCounts): Family[] {
  const statuses = [...requests].flatMap(([action, { byStatus }]) =>
    [...byStatus].map(([status, count]): Sample => [`{action="${action}",status="${status}"}`, count]),
  );
  const durations = [...requests].flatMap(([action, { byDuration, seconds }]): Sample[] => {
    let count = 0;
    const buckets = DURATION_BOUNDS.map((bound, i): Sample => [
      `_bucket{action="${action}",le="${bound === Infinity ? '+Inf' : bound}"}`,
      (count += byDuration[i]),
    ]);
    return [...buckets, [`_sum{action="${action}"}`, seconds], [`_count{action="${action}"}`, count]];
  });
  return [
    ['requests_total', 'counter', 'Requests that have been answered.', statuses],
    ['request_duration_seconds', 'histogram', 'The time until the reply begins.', durations],
  ];
}

function ofGuard({ listener }: Call, { flow, isolator, logs, host }: GuardParts): Family[] {
  const byCause = (counts: Record<string, number>): Sample[] =>
    Object.entries(counts).map(([cause, count]) => [`{cause="${cause}"}`, count]);
  const rejections = {
    ...flow.connections.rejected,
    address_rate: flow.byAddress.refusals,
    user_rate: flow.byUser.refusals,
    body_memory: listener?.bodies.refusals ?? 0,
  };
  const { byPool, byTime, byHand } = isolator.cancelled;
  const [heap, cpu] = [host.heap(), process.cpuUsage()];
  return [
    ['ready', 'gauge', 'Whether calls can be answered.', host.outage() ? 0 : 1],
    ['connections', 'gauge', 'Open connections.', flow.connections.open],
    ['rejections_total', 'counter', 'Connections and requests that flow control has refused.', byCause(rejections)],
    ['held_requests', 'gauge', 'Requests that wait for memory.', flow.holding.held.size],
    ['request_body_bytes', 'gauge', 'Request bodies in memory.', listener?.bodies.bytes ?? 0],
    ['searches_running', 'gauge', 'Searches that have not been answered.', isolator.running.size],
    ['searches_isolated', 'gauge', 'Searches in the isolation pool.', isolator.pool.size],
    [
      'searches_cancelled_total',
      'counter',
      'Searches that the isolator has cancelled.',
      byCause({ pool: byPool, time: byTime, hand: byHand }),
    ],
    ['access_log_dropped_total', 'counter', 'Lines that the access log file has lost.', logs.file.droppedLines],
    ['heap_used_bytes', 'gauge', 'The part of the heap that is in use.', heap.used],
    ['heap_max_bytes', 'gauge', 'What the limits on memory are shares of.', heap.max],
    ['memory_budget_bytes', 'gauge', 'What --memory gives.', readSetting(host.settings, 'node.memory')],
    ['process_resident_memory_bytes', 'gauge', 'Resident memory.', process.memoryUsage.rss()],
    ['process_cpu_seconds_total', 'counter', 'Processor time of all threads.', (cpu.user + cpu.system) / 1e6],
    ['process_uptime_seconds', 'gauge', 'The time since the start.', process.uptime()],
  ];
}

/** A scrape matters most when the backend is in trouble, so these are then left out. */
async function ofIndices({ backend, host }: GuardParts): Promise<Family[]> {
  if (host.outage()) return [];
  const [health, stats] = await Promise.all(
    [ownCall('GET', 'cluster.health'), ownCall('GET', 'indices.stats', { metric: 'docs,store', level: 'cluster' })].map(
      (call) => ask(backend, call).catch((): Json => null),
    ),
  );
  if (health === null || stats === null) return [];
  const colours = ['green', 'yellow', 'red'].map((status): Sample => [
    `{status="${status}"}`,
    Number(member(health, 'status') === status),
  ]);
  return [
    ['health', 'gauge', 'The health of the indices.', colours],
    ['documents', 'gauge', 'Searchable documents.', Number(member(stats, '_all', 'primaries', 'docs', 'count') ?? 0)],
    [
      'store_bytes',
      'gauge',
      'The size of all indices.',
      Number(member(stats, '_all', 'total', 'store', 'size_in_bytes') ?? 0),
    ],
  ];
}
