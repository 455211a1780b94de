import { useState, type ReactNode } from 'react';
import { ask, askText, ifAllowed } from '../lib/api.ts';
import { counted, formatBytes, formatMillis, formatNumber } from '../lib/format.ts';
import { useResource } from '../lib/resource.ts';
import { Chart } from '../ui/chart.tsx';
import { Figure, Panel } from '../ui/layout.tsx';
import { Badge, Loaded } from '../ui/states.tsx';
import { AddData } from './add-data.tsx';
import { readingOf, seriesOf, type Points, type Reading } from './metrics.ts';

interface Health {
  readonly cluster_name: string;
  readonly status: 'green' | 'yellow' | 'red';
  readonly number_of_nodes: number;
  readonly unassigned_shards: number;
}

const POLL_MILLIS = 1000;
const MOST_READINGS = 300;
const SPAN_MILLIS = 60_000;

/** They outlast the screen, so that its charts do not start empty each time. */
let history: readonly Reading[] = [];

async function load(
  signal: AbortSignal,
): Promise<{ health: Health; indexCount: number; readings: readonly Reading[] }> {
  const [health, metrics, indices] = await Promise.all([
    ask<Health>('GET /_cluster/health', undefined, signal),
    askText('GET /_prometheus/metrics', undefined, signal),
    ifAllowed(ask<{ index: string }[]>('GET /_cat/indices?format=json&h=index', undefined, signal)),
  ]);
  history = [...history.slice(-MOST_READINGS), readingOf(metrics, Date.now())];
  return {
    health,
    indexCount: indices?.filter(({ index }) => !/^\.(?!ds-)/.test(index)).length ?? 0,
    readings: history,
  };
}

export function Overview(): ReactNode {
  const resource = useResource(load, '', POLL_MILLIS);
  const [isAdding, setAdding] = useState(false);
  return (
    <Loaded from={resource}>
      {({ health, indexCount, readings }) => {
        const gauge = (name: string): number => readings[readings.length - 1].gauges.get(name) ?? 0;
        const series = seriesOf(readings);
        return (
          <>
            <dl className="figures">
              <Figure label={`Health of ${health.cluster_name}`}>
                <Badge tone={health.status}>{health.status}</Badge>
                <small>{explanationOf(health)}</small>
              </Figure>
              <Figure label="Documents">
                {formatNumber(gauge('documents'))}
                <small>
                  {formatBytes(gauge('store_bytes'))} in {counted(indexCount, 'index', 'indices')}
                </small>
              </Figure>
              <Memory
                label="Memory, of its budget"
                used={gauge('process_resident_memory_bytes')}
                most={gauge('memory_budget_bytes')}
              />
              <Memory label="Heap, for searches" used={gauge('heap_used_bytes')} most={gauge('heap_max_bytes')} />
              <Figure label="Running for">
                {formatMillis(1000 * gauge('process_uptime_seconds'))}
                <small>{counted(gauge('connections'), 'connection')}</small>
              </Figure>
            </dl>
            {(indexCount === 0 || isAdding) && <AddData isFirst={!isAdding} onStart={() => setAdding(true)} />}
            <div className="grid">
              <Live title="Searches" unit="a second" points={series.searches} />
              <Live title="Write requests" unit="a second" points={series.writes} />
              <Live title="Search latency" unit="ms on average" points={series.latency} />
              <Live title="Refusals and cancellations" unit="a second" points={series.refusals} />
            </div>
            {indexCount > 0 && !isAdding && (
              <div className="row">
                <button onClick={() => setAdding(true)}>Add data</button>
              </div>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function explanationOf({ status, number_of_nodes: nodes, unassigned_shards: unassigned }: Health): string {
  if (status === 'red') return 'Some data cannot be searched';
  return status === 'yellow'
    ? `All data is there; no node for ${counted(unassigned, 'replica')}`
    : counted(nodes, 'node');
}

function Memory({ label, used, most }: { label: string; used: number; most: number }): ReactNode {
  return (
    <Figure label={label}>
      {formatBytes(used)}
      <small>of {formatBytes(most)}</small>
      <meter aria-label={label} value={used} max={most} low={0.75 * most} high={0.9 * most} optimum={0} />
    </Figure>
  );
}

function Live({ title, unit, points }: { title: string; unit: string; points: Points }): ReactNode {
  const last = points.at(-1)?.[1];
  const now = typeof last === 'number' ? `${formatNumber(last)} ${unit}` : 'none just now';
  return (
    <Panel title={title} tools={<span className="muted">{now}</span>}>
      <Chart label={`${title}: ${now}`} points={points} spanMillis={SPAN_MILLIS} />
    </Panel>
  );
}
