import { renderTable, type CatColumn } from '../../backend/cat-table.ts';
import { CLUSTER_TIMEOUTS } from '../../backend/replies.ts';
import { Params } from '../../request/params.ts';
import { filesOf, liveDocsOf, type SegmentEntry } from '../../segment/format.ts';
import { readSetting } from '../../settings/settings.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { findIndices } from '../actions/run-search.ts';
import { resolveIndices } from '../index-names.ts';
import type { IndexView } from '../protocol.ts';
import { shardCountsOf } from '../shard-counts.ts';
import { healthOf, STATUSES } from './health.ts';

const TIME_COLUMNS: CatColumn<unknown>[] = [
  { name: 'epoch', description: '', aliases: ['t', 'time'], value: () => String(Math.floor(Date.now() / 1000)) },
  {
    name: 'timestamp',
    description: '',
    aliases: ['ts', 'hms', 'hhmmss'],
    value: () => new Date().toISOString().slice(11, 19),
  },
];

/** Nothing is known of the segments of an index that has failed. */
function sumOf(figure: (segment: SegmentEntry) => number): (view: IndexView) => number | undefined {
  return ({ segments, failure }) => (failure ? undefined : segments.reduce((sum, segment) => sum + figure(segment), 0));
}

const storeSize = sumOf((segment) => filesOf(segment).reduce((sum, { size }) => sum + size, 0));
const creationDate = ({ metadata }: IndexView): number | undefined =>
  readSetting(metadata.settings, 'index.creation_date');

const INDEX_COLUMNS: CatColumn<IndexView>[] = [
  { name: 'health', description: '', aliases: ['h'], value: (view) => healthOf([view]).status },
  { name: 'status', description: '', aliases: ['s'], value: () => 'open' },
  { name: 'index', description: '', aliases: ['i', 'idx'], value: ({ metadata }) => metadata.name },
  { name: 'uuid', description: '', aliases: ['id'], value: ({ metadata }) => metadata.uuid },
  {
    name: 'pri',
    description: '',
    aliases: ['p', 'shards.primary', 'shardsPrimary'],
    value: ({ metadata }) => shardCountsOf(metadata.settings).primaries,
  },
  {
    name: 'rep',
    description: '',
    aliases: ['r', 'shards.replica', 'shardsReplica'],
    value: ({ metadata }) => shardCountsOf(metadata.settings).replicasEach,
  },
  { name: 'docs.count', description: '', aliases: ['dc', 'docsCount'], value: sumOf(liveDocsOf) },
  {
    name: 'docs.deleted',
    description: '',
    aliases: ['dd', 'docsDeleted'],
    value: sumOf(({ deletions }) => deletions?.count ?? 0),
  },
  { name: 'creation.date', description: '', aliases: ['cd'], value: creationDate, isExtra: true },
  {
    name: 'creation.date.string',
    description: '',
    aliases: ['cds'],
    value: (view) => isoDate(creationDate(view)),
    isExtra: true,
  },
  { name: 'store.size', description: '', aliases: ['ss', 'storeSize'], value: storeSize, kind: 'bytes' },
  { name: 'pri.store.size', description: '', aliases: [], value: storeSize, kind: 'bytes' },
  { name: 'segments.count', description: '', aliases: ['sc', 'segmentsCount'], value: sumOf(() => 1), isExtra: true },
];

export const catIndices: MainAction = (call, { views }) => {
  const params = new Params(call.params, call.url);
  const status = params.choice('health', STATUSES);
  const found = resolveIndices(params, views.current).filter((view) => !status || healthOf([view]).status === status);
  params.accept('pri', 'include_unloaded_segments', ...CLUSTER_TIMEOUTS);
  return renderTable(params, INDEX_COLUMNS, found);
};

export const catCount: MainAction = (call, engine) => {
  const params = new Params({ ...call.params, allow_partial_search_results: 'false' }, call.url);
  const segments = findIndices(params, engine).views.flatMap((view) => view.segments);
  const count = segments.reduce((sum, segment) => sum + liveDocsOf(segment), 0);
  params.accept('allow_partial_search_results');
  return renderTable(
    params,
    [
      ...TIME_COLUMNS,
      { name: 'count', description: '', aliases: ['dc', 'docs.count', 'docsCount'], value: () => String(count) },
    ],
    [0],
  );
};

export const catHealth: MainAction = (call, { views, settings }) => {
  const params = new Params(call.params, call.url);
  const { status, active, unassigned } = healthOf([...views.current.values()]);
  const percent = unassigned === 0 ? 100 : (100 * active) / (active + unassigned);
  const cells: [name: string, aliases: string[], value: string | number][] = [
    ['cluster', ['cl'], readSetting(settings, 'cluster.name')],
    ['status', ['st'], status],
    ['node.total', ['nt', 'nodeTotal'], 1],
    ['node.data', ['nd', 'nodeData'], 1],
    ['discovered_cluster_manager', ['dcm', 'dm', 'discovered_master'], 'true'],
    ['shards', ['sh', 'shards.total', 'shardsTotal'], active],
    ['pri', ['p', 'shards.primary', 'shardsPrimary'], active],
    ['relo', ['r', 'shards.relocating', 'shardsRelocating'], 0],
    ['init', ['i', 'shards.initializing', 'shardsInitializing'], 0],
    ['unassign', ['u', 'shards.unassigned', 'shardsUnassigned'], unassigned],
    ['pending_tasks', ['pt', 'pendingTasks'], 0],
    ['max_task_wait_time', ['mtwt', 'maxTaskWaitTime'], '-'],
    ['active_shards_percent', ['asp', 'activeShardsPercent'], `${percent.toFixed(1)}%`],
  ];
  const columns = cells.map(([name, aliases, value]) => ({ name, aliases, description: '', value: () => value }));
  return renderTable(params, [...(params.boolean('ts') === false ? [] : TIME_COLUMNS), ...columns], [0]);
};

function isoDate(millis: number | undefined): string | undefined {
  return millis === undefined ? undefined : new Date(millis).toISOString();
}
