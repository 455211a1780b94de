import { column, renderTable, type CatColumn, type Cell } from '../../../backend/cat-table.ts';
import { CLUSTER_TIMEOUTS } from '../../../backend/replies.ts';
import { BUILD } from '../../../backend/reported-version.ts';
import { matchesGlob } from '../../../common/glob.ts';
import { Params } from '../../../request/params.ts';
import type { MainAction } from '../../actions/engine-parts.ts';
import { bytesOf, sumOf } from '../figures.ts';
import { healthOf } from '../health.ts';
import { measureDisk, measureHeap, measureMemory, measureProcess, measureProcessors, percentOf } from '../machine.ts';
import { servingIndices } from '../node-stats.ts';
import { isChosen, nodeOf } from '../node.ts';
import { threadPoolsOf, type ThreadPool } from '../thread-pools.ts';
import { statColumns, statRow } from './stat-columns.ts';

const SHORT_ID_LENGTH = 4;
const EXTRA = { isExtra: true };
const RIGHT = { isRight: true };
const BYTES = { kind: 'bytes' } as const;
const EXTRA_BYTES = { ...EXTRA, ...BYTES };

/** A column that has the same value in every row. */
function fact(
  names: string,
  description: string,
  value: Cell,
  options?: Parameters<typeof column>[3],
): CatColumn<unknown> {
  return column(names, description, () => value, options);
}

export const catNodes: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const node = nodeOf(call, engine);
  const id = params.boolean('full_id') ? node.id : node.id.slice(0, SHORT_ID_LENGTH);
  params.accept(...CLUSTER_TIMEOUTS);
  const [heap, memory, { percent, load_average: load }] = [measureHeap(), measureMemory(), measureProcessors()];
  const { uptime, openFiles, mostFiles } = measureProcess();
  const { total_in_bytes: disk, available_in_bytes: available } = measureDisk(engine.folder.path);
  const diskPercent = ((100 * (disk - available)) / disk).toFixed(2);
  const columns = [
    fact('id nodeId', 'the id of the node', id, EXTRA),
    fact('pid p', 'the id of the process', String(process.pid), EXTRA),
    fact('ip i', 'its address', node.ip),
    fact('port po', 'its port', node.port, EXTRA),
    fact('http_address http', 'where clients connect', node.address, EXTRA),
    fact('version v', 'the reported version', node.version, EXTRA),
    fact('type t', 'the type of the build', BUILD.build_type, EXTRA),
    fact('build b', 'the hash of the build', BUILD.build_hash, EXTRA),
    fact('jdk j', 'the version of Node.js', process.versions.node, EXTRA),
    fact('disk.total dt diskTotal', 'the size of the disk', disk, EXTRA_BYTES),
    fact('disk.used du diskUsed', 'used space on the disk', disk - available, EXTRA_BYTES),
    fact('disk.avail d da disk diskAvail', 'available space on the disk', available, EXTRA_BYTES),
    fact('disk.used_percent dup diskUsedPercent', 'the used share of the disk', diskPercent, { ...EXTRA, ...RIGHT }),
    fact('heap.current hc heapCurrent', 'used heap', heap.heap_used_in_bytes, EXTRA_BYTES),
    fact('heap.percent hp heapPercent', 'the used share of the heap', heap.heap_used_percent),
    fact('heap.max hm heapMax', 'the limit of the heap', heap.heap_max_in_bytes, EXTRA_BYTES),
    fact('ram.current rc ramCurrent', 'used memory of the machine', memory.used_in_bytes, EXTRA_BYTES),
    fact('ram.percent rp ramPercent', 'the used share of its memory', memory.used_percent),
    fact('ram.max rm ramMax', 'all its memory', memory.total_in_bytes, EXTRA_BYTES),
    fact('file_desc.current fdc fileDescriptorCurrent', 'open files', openFiles, EXTRA),
    fact(
      'file_desc.percent fdp fileDescriptorPercent',
      'open files, as a share of their limit',
      openFiles && mostFiles && percentOf(openFiles, mostFiles),
      EXTRA,
    ),
    fact('file_desc.max fdm fileDescriptorMax', 'the limit of open files', mostFiles, EXTRA),
    fact('cpu', 'how busy the processors were of late', percent),
    ...Object.entries(load).map(([span, value]) => fact(`load_${span} l`, 'the load average', value.toFixed(2), RIGHT)),
    fact('uptime u', 'the age of the process', uptime, { ...EXTRA, kind: 'time' }),
    fact('node.role r role nodeRole', 'its roles, as letters', 'dim'),
    fact('node.roles rs allroles', 'its roles', node.roles.join(',')),
    fact('cluster_manager cm m master', '* for the manager', '*'),
    fact('name n', 'the name of the node', node.name),
    ...statColumns(),
  ];
  return renderTable(params, columns, [statRow(servingIndices(engine), engine)]);
};

export const catManager: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const { id, ip, name } = nodeOf(call, engine);
  params.accept(...CLUSTER_TIMEOUTS);
  const columns = [
    fact('id', 'the id of the node', id),
    fact('host h', 'its host', ip),
    fact('ip', 'its address', ip),
    fact('node n', 'its name', name),
  ];
  return renderTable(params, columns, [0]);
};

export const catAllocation: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const node = nodeOf(call, engine);
  const views = engine.names.allIndices();
  const { active, unassigned } = healthOf(views);
  const { total_in_bytes: disk, available_in_bytes: available } = measureDisk(engine.folder.path);
  // The row of the node, and that of the shards which have none.
  const rows = [...(isChosen(params, node) ? [true] : []), ...(unassigned > 0 ? [false] : [])];
  params.accept(...CLUSTER_TIMEOUTS);
  const ofNode = (value: Cell) => (isNode: boolean) => (isNode ? value : undefined);
  const stored = sumOf(views, ({ segments }) => sumOf(segments, bytesOf));
  const columns: CatColumn<boolean>[] = [
    column('shards s', 'shards', (isNode) => (isNode ? active : unassigned)),
    column('disk.indices di diskIndices', 'the size of the indices', ofNode(stored), BYTES),
    column('disk.used du diskUsed', 'used space on the disk', ofNode(disk - available), BYTES),
    column('disk.avail da diskAvail', 'available space on the disk', ofNode(available), BYTES),
    column('disk.total dt diskTotal', 'the size of the disk', ofNode(disk), BYTES),
    column('disk.percent dp diskPercent', 'the used share of the disk', ofNode(percentOf(disk - available, disk))),
    column('host h', 'the host of the node', ofNode(node.ip)),
    column('ip', 'its address', ofNode(node.ip)),
    column('node n', 'its name', (isNode) => (isNode ? node.name : 'UNASSIGNED')),
  ];
  return renderTable(params, columns, rows);
};

export const catThreadPool: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const node = nodeOf(call, engine);
  const patterns = params.list('thread_pool_patterns') ?? ['*'];
  params.accept(...CLUSTER_TIMEOUTS);
  const columns: CatColumn<ThreadPool>[] = [
    fact('node_name nn', 'the name of the node', node.name),
    fact('node_id id', 'its id', node.id, EXTRA),
    fact('pid p', 'the id of the process', String(process.pid), EXTRA),
    fact('host h', 'its host', node.ip, EXTRA),
    fact('ip i', 'its address', node.ip, EXTRA),
    fact('port po', 'its port', node.port, EXTRA),
    column('name n', 'the pool', ({ name }) => name),
    fact('type t', 'its type', 'fixed', EXTRA),
    column('active a', 'threads that have work', ({ active }) => active),
    column('pool_size psz', 'threads that have started', ({ threads }) => threads, EXTRA),
    column('queue q', 'further requests, which take turns', ({ queue }) => queue),
    fact('queue_size qs', 'the limit of those; memory limits them instead', -1, EXTRA),
    fact('rejected r', 'requests that the queue refused', 0),
    column('completed c', 'requests that were answered', ({ completed }) => completed, EXTRA),
    column('size sz', 'the most threads', ({ size }) => size, EXTRA),
  ];
  const rows = threadPoolsOf(engine).filter(({ name }) => patterns.some((pattern) => matchesGlob(pattern, name)));
  return renderTable(params, columns, rows);
};

export const catNodeAttributes: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const node = nodeOf(call, engine);
  params.accept(...CLUSTER_TIMEOUTS);
  const columns = [
    fact('node name', 'the name of the node', node.name),
    fact('id nodeId', 'its id', params.boolean('full_id') ? node.id : node.id.slice(0, SHORT_ID_LENGTH), EXTRA),
    fact('pid p', 'the id of the process', String(process.pid), EXTRA),
    fact('host h', 'its host', node.ip),
    fact('ip i', 'its address', node.ip),
    fact('port po', 'its port', node.port, EXTRA),
    column<[string, string]>('attr attr.name', 'the attribute', ([name]) => name),
    column<[string, string]>('value attr.value', 'its value', ([, value]) => value),
  ];
  return renderTable(params, columns, [...node.attributes]);
};
