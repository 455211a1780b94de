import { column, renderTable, type CatColumn } from '../../../backend/cat-table.ts';
import { CLUSTER_TIMEOUTS } from '../../../backend/replies.ts';
import { illegalArgument } from '../../../common/errors.ts';
import { BALLAST_VERSION } from '../../../common/version.ts';
import { Params } from '../../../request/params.ts';
import { liveDocsOf } from '../../../segment/format.ts';
import { readSetting } from '../../../settings/settings.ts';
import type { MainAction } from '../../actions/engine-parts.ts';
import { isClosed } from '../../names/access.ts';
import { resolveIndices } from '../../names/resolve.ts';
import type { IndexView } from '../../protocol.ts';
import { shardCountsOf, type ShardCounts } from '../../shard-counts.ts';
import { bytesOf } from '../figures.ts';
import { healthOf, STATUSES } from '../health.ts';
import { lastSeqNoOf } from '../index-stats.ts';
import { nodeOf } from '../node.ts';
import { indicesWithSegments, segmentsOf, type ListedSegment } from '../segments.ts';
import { absenceOf, copiesOf, stateOf, type ShardCopy } from '../shards.ts';
import { statColumn, statColumns, statRow, type StatRow } from './stat-columns.ts';

const EXTRA = { isExtra: true };

const indexColumn = column<{ view: IndexView }>('index i idx', 'the index', ({ view }) => view.metadata.name);

export const catIndices: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const status = params.string('health')?.toLowerCase();
  if (status !== undefined && !STATUSES.some((known) => known === status))
    throw illegalArgument(`unknown cluster health status [${status}]`);
  const rows = resolveIndices(params, engine.names, { wildcards: ['open', 'closed'] })
    .filter((view) => !status || healthOf([view]).status === status)
    .map((view) => ({ view, ...statRow(view.failure || isClosed(view.metadata) ? undefined : [view], engine) }));
  params.accept('include_unloaded_segments', ...CLUSTER_TIMEOUTS);

  type Row = (typeof rows)[number];
  const counts = ({ view }: Row): ShardCounts => shardCountsOf(view.metadata.settings);
  const created = ({ view }: Row): number | undefined => readSetting(view.metadata.settings, 'index.creation_date');
  // No replica is ever started, so the primaries' figures are the totals.
  const withPrimaries = (each: CatColumn<StatRow>): CatColumn<StatRow>[] => [
    each,
    { ...each, name: `pri.${each.name}`, aliases: [] },
  ];
  const columns: CatColumn<Row>[] = [
    column('health h', 'green, yellow or red', ({ view }) => healthOf([view]).status),
    column('status s', 'open or close', ({ view }) => (isClosed(view.metadata) ? 'close' : 'open')),
    indexColumn,
    column('uuid id', 'the unique id of the index', ({ view }) => view.metadata.uuid),
    column('pri p shards.primary shardsPrimary', 'primary shards', (row) => counts(row).primaries),
    column('rep r shards.replica shardsReplica', 'replicas of each shard', (row) => counts(row).replicasEach),
    statColumn('docs.count', 'docs.count dc docsCount'),
    statColumn('docs.deleted', 'docs.deleted dd docsDeleted'),
    column('creation.date cd', 'when it was created, in ms since 1970', created, { ...EXTRA, isRight: false }),
    column('creation.date.string cds', 'when it was created', (row) => isoDate(created(row)), EXTRA),
    ...[statColumn('store.size_in_bytes', 'store.size ss storeSize'), ...statColumns()].flatMap(withPrimaries),
  ];
  return renderTable(params, columns, rows);
};

export const catShards: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const wildcards = call.params.index === undefined ? ['all'] : ['open'];
  const rows = copiesOf(resolveIndices(params, engine.names, { wildcards })).map((copy) => ({
    ...copy,
    ...statRow(copy.isStarted && !isClosed(copy.view.metadata) ? copy.contents : undefined, engine),
  }));
  params.accept('cancel_after_time_interval', ...CLUSTER_TIMEOUTS);

  const node = nodeOf(call, engine);
  const ifStarted =
    (value: string) =>
    ({ isStarted }: ShardCopy): string | undefined =>
      isStarted ? value : undefined;
  const seqNo = (copy: ShardCopy): number | undefined => (copy.isStarted ? lastSeqNoOf(copy) : undefined);
  const absentFor = (copy: ShardCopy): number | undefined => {
    const absence = absenceOf(copy);
    return absence && Date.now() - absence.since;
  };
  const columns: CatColumn<ShardCopy & StatRow>[] = [
    indexColumn,
    column('shard s sh', 'the number of the shard', ({ shard }) => shard, { isRight: false }),
    column('prirep p pr primaryOrReplica', 'primary or replica', ({ isPrimary }) => (isPrimary ? 'p' : 'r')),
    column('state st', 'started, relocating or unassigned', stateOf),
    statColumn('docs.count', 'docs d dc'),
    statColumn('store.size_in_bytes', 'store sto'),
    column('ip', 'the address of its node', ifStarted(node.ip)),
    column('id', 'the id of its node', ifStarted(node.id), EXTRA),
    column('node n', 'the name of its node', ifStarted(node.name)),
    column('unassigned.reason ur', 'why it is unassigned', (copy) => absenceOf(copy)?.reason, EXTRA),
    column('unassigned.at ua', 'since when', (copy) => isoDate(absenceOf(copy)?.since), EXTRA),
    column('unassigned.for uf', 'for how long', absentFor, { ...EXTRA, kind: 'time' }),
    column('unassigned.details ud', 'the failure', (copy) => absenceOf(copy)?.details, EXTRA),
    ...statColumns(),
    column('seq_no.max sqm maxSeqNo', 'the last sequence number', seqNo, EXTRA),
    column('seq_no.local_checkpoint sql localCheckpoint', 'the last sequence number', seqNo, EXTRA),
    column('seq_no.global_checkpoint sqg globalCheckpoint', 'the last sequence number', seqNo, EXTRA),
    column('path.data pd dataPath', 'the folder of its segments', ({ view }) => view.filesFolder, EXTRA),
    statColumn('docs.deleted', 'docs.deleted dd docsDeleted', true),
  ];
  return renderTable(params, columns, rows);
};

export const catSegments: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const rows = indicesWithSegments(params, engine).flatMap(segmentsOf);
  params.accept(...CLUSTER_TIMEOUTS);
  const node = nodeOf(call, engine);
  const columns: CatColumn<ListedSegment>[] = [
    indexColumn,
    column('shard s sh', 'the number of the shard', () => '0'),
    column('prirep p pr primaryOrReplica', 'primary or replica', () => 'p'),
    column('ip', 'the address of its node', () => node.ip),
    column('id', 'the id of its node', () => node.id, EXTRA),
    column('segment seg', 'the name of the segment', ({ name }) => name),
    column('generation g gen', 'its place in the index', ({ generation }) => generation),
    column('docs.count dc docsCount', 'live documents', ({ entry }) => liveDocsOf(entry)),
    column('docs.deleted dd docsDeleted', 'deleted documents', ({ entry }) => entry.deletions?.count ?? 0),
    column('size si', 'the size of its files', ({ entry }) => bytesOf(entry), { kind: 'bytes' }),
    column('size.memory sm sizeMemory', 'the heap that it takes', () => 0),
    column('committed ic isCommitted', 'whether the last commit has it', ({ isCommitted }) => String(isCommitted)),
    column('searchable is isSearchable', 'whether searches use it', ({ isSearched }) => String(isSearched)),
    column('version v ver', 'the version of Ballast', () => BALLAST_VERSION),
    column('compound ico isCompound', 'whether it is one file', () => 'true'),
  ];
  return renderTable(params, columns, rows);
};

function isoDate(millis: number | undefined): string | undefined {
  return millis === undefined ? undefined : new Date(millis).toISOString();
}
