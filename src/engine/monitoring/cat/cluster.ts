import { ACTIONS } from '../../../backend/actions.ts';
import { column, renderTable, type CatColumn } from '../../../backend/cat-table.ts';
import { CLUSTER_TIMEOUTS } from '../../../backend/replies.ts';
import { compareText } from '../../../common/bytes.ts';
import { matchesGlob } from '../../../common/glob.ts';
import { packBody } from '../../../request/bodies.ts';
import { Params } from '../../../request/params.ts';
import { readSetting } from '../../../settings/settings.ts';
import type { MainAction } from '../../actions/engine-parts.ts';
import { findIndices, Searches } from '../../actions/run-search.ts';
import { isHidden } from '../../names/access.ts';
import type { AliasMember } from '../../names/names.ts';
import { expandsTo, readResolution } from '../../names/resolve.ts';
import { indexTemplatesOf, legacyTemplatesOf } from '../../templates/template.ts';
import { activePercent, healthOf } from '../health.ts';

const CLOCK_COLUMNS: CatColumn<unknown>[] = [
  column('epoch t time', 'seconds since 1970', () => String(Math.floor(Date.now() / 1000))),
  column('timestamp ts hms hhmmss', 'the time in UTC', () => new Date().toISOString().slice(11, 19)),
];

export const catHelp: MainAction = () => {
  const tables = Object.entries(ACTIONS).flatMap(([action, routes]) => (action.startsWith('cat.') ? routes : []));
  const lines = ['=^.^=', ...tables.map((route) => route.split(' ')[1]).sort()];
  return { status: 200, headers: { 'content-type': 'text/plain; charset=UTF-8' }, body: `${lines.join('\n')}\n` };
};

/** A search, so that filtered aliases and nested objects count as they do in `_count`. */
export const catCount: MainAction = async (call, engine) => {
  const params = new Params(call.params, call.url);
  const passed = ['index', 'q', 'df'].filter((name) => params.string(name) !== undefined);
  // The table could not say that an index had failed and was left out.
  findIndices(new Params({ ...call.params, allow_partial_search_results: 'false' }, call.url), engine);
  const text = await new Searches(call, engine).run({
    action: 'count',
    params: Object.fromEntries(passed.map((name) => [name, call.params[name]])),
    url: call.url,
    body: packBody(await call.readBody()),
  });
  const { count } = JSON.parse(text) as { count: number };
  const counted = column('count dc docs.count docsCount', 'documents', () => String(count));
  return renderTable(params, [...CLOCK_COLUMNS, counted], [0]);
};

export const catHealth: MainAction = (call, { names, settings }) => {
  const health = healthOf(names.allIndices());
  const RIGHT = { isRight: true };
  const columns = [
    ...CLOCK_COLUMNS,
    column('cluster cl', 'the name of the cluster', () => readSetting(settings, 'cluster.name')),
    column('status st', 'green, yellow or red', () => health.status),
    column('node.total nt nodeTotal', 'nodes', () => 1),
    column('node.data nd nodeData', 'nodes that hold data', () => 1),
    column('discovered_cluster_manager dcm dm discovered_master', 'whether there is a manager', () => 'true', RIGHT),
    column('shards t sh shards.total shardsTotal', 'started shards', () => health.active),
    column('pri p shards.primary shardsPrimary', 'started primary shards', () => health.active),
    column('relo r shards.relocating shardsRelocating', 'moving shards', () => 0),
    column('init i shards.initializing shardsInitializing', 'starting shards', () => 0),
    column('unassign u shards.unassigned shardsUnassigned', 'unassigned shards', () => health.unassigned),
    column('pending_tasks pt pendingTasks', 'changes that wait', () => 0),
    column('max_task_wait_time mtwt maxTaskWaitTime', 'the longest wait of a change', () => '-', RIGHT),
    column(
      'active_shards_percent asp activeShardsPercent',
      'the share of shards that are started',
      () => `${activePercent(health).toFixed(1)}%`,
      RIGHT,
    ),
  ];
  return renderTable(new Params(call.params, call.url), columns, [0]);
};

export const catAliases: MainAction = (call, { names }) => {
  const params = new Params(call.params, call.url);
  const patterns = params.list('name') ?? ['*'];
  const showsHidden = expandsTo(readResolution(params, { wildcards: ['all'] }), 'hidden');
  params.accept(...CLUSTER_TIMEOUTS);
  const isNamed = (name: string): boolean => {
    const last = patterns.findLast((each, i) => matchesGlob(i > 0 ? each.replace(/^-/, '') : each, name));
    return last === undefined ? patterns.includes('_all') : !last.startsWith('-');
  };
  const rows = names
    .allIndices()
    .filter(({ metadata }) => showsHidden || !isHidden(metadata))
    .flatMap((view) => names.aliasesOf(view).map((alias) => ({ ...alias, index: view.metadata.name })))
    .filter(({ name, isHidden }) => isNamed(name) && (showsHidden || !isHidden));
  const columns: CatColumn<AliasMember>[] = [
    column('alias a', 'the alias', ({ name }) => name),
    column('index i idx', 'an index that it points to', ({ index }) => index),
    column('filter f fi', 'whether it has a filter', ({ filter }) => (filter === undefined ? '-' : '*')),
    column('routing.index ri routingIndex', 'the routing of writes', ({ indexRouting }) => indexRouting ?? '-'),
    column('routing.search rs routingSearch', 'the routing of searches', ({ searchRouting }) => searchRouting ?? '-'),
    column('is_write_index w isWriteIndex', 'whether writes go there', (row) => String(row.isWriteIndex ?? '-')),
  ];
  return renderTable(params, columns, rows);
};

export const catTemplates: MainAction = (call, { state }) => {
  const params = new Params(call.params, call.url);
  const pattern = params.string('name') ?? '*';
  params.accept(...CLUSTER_TIMEOUTS);
  const listed = (items: readonly string[] = []): string => `[${items.join(', ')}]`;
  const rows = [
    ...[...legacyTemplatesOf(state)].map(([name, template]) => ({ ...template, name, parts: '' })),
    ...[...indexTemplatesOf(state)].map(([name, template]) => ({
      ...template,
      name,
      order: template.priority ?? 0,
      parts: listed(template.composedOf),
    })),
  ].filter(({ name }) => matchesGlob(pattern, name));
  const LEFT = { isRight: false };
  const columns: CatColumn<(typeof rows)[number]>[] = [
    column('name n', 'the template', ({ name }) => name),
    column('index_patterns t', 'the indices that it is for', ({ patterns }) => listed(patterns)),
    column('order o p', 'its order or priority', ({ order }) => order, LEFT),
    column('version v', 'its version', ({ version }) => version, LEFT),
    column('composed_of c', 'its component templates', ({ parts }) => parts),
  ];
  return renderTable(
    params,
    columns,
    rows.sort((a, b) => compareText(a.name, b.name)),
  );
};

/** A table of things that this engine never has. Scripts still find its columns. */
export function emptyTable(
  ...columns: (readonly [names: string, description: string, isExtra?: boolean])[]
): MainAction {
  return (call) => {
    const params = new Params(call.params, call.url);
    params.accept('fields', ...CLUSTER_TIMEOUTS);
    const empty = columns.map(([names, description, isExtra]) => column(names, description, () => '', { isExtra }));
    return renderTable(params, empty, []);
  };
}
