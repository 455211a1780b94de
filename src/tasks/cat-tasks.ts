import { column, renderTable, type CatColumn } from '../backend/cat-table.ts';
import { BALLAST_VERSION } from '../common/version.ts';
import { Params } from '../request/params.ts';
import type { RunningTask } from './registry.ts';
import { familiesOf, thisNode } from './render-tasks.ts';
import { asListingTask } from './task-actions.ts';
import { readTaskFilter } from './task-filter.ts';
import type { TaskAction } from './task-parts.ts';

const EXTRA = { isExtra: true };

export const catTasks: TaskAction = (call, parts) =>
  asListingTask(call, parts, () => {
    const { registry, host } = parts;
    const params = new Params(call.params, call.url);
    const node = thisNode(call, host);
    const shownNodeId = params.boolean('full_id') ? node.id : node.id.slice(0, 4);
    const columns: CatColumn<RunningTask>[] = [
      column('id', 'id of the task with the node', ({ id }) => String(id), EXTRA),
      column('action ac', 'task action', ({ kind }) => kind.action),
      column('task_id ti', 'unique task id', (task) => registry.fullIdOf(task)),
      column('parent_task_id pti', 'parent task id', ({ parent }) => (parent ? registry.fullIdOf(parent) : '-')),
      column('type ty', 'task type', () => 'transport'),
      column('start_time start', 'start time in ms', ({ startTime }) => startTime, { isRight: false }),
      column('timestamp ts hms hhmmss', 'start time in HH:MM:SS', ({ startTime }) =>
        new Date(startTime).toISOString().slice(11, 19),
      ),
      column('running_time_ns', 'running time ns', ({ runningMillis }) => Math.round(runningMillis * 1e6), EXTRA),
      column('running_time time', 'running time', ({ runningMillis }) => runningMillis, {
        kind: 'time',
        isRight: false,
      }),
      column('node_id ni', 'unique node id', () => shownNodeId, EXTRA),
      column('ip i', 'ip address', () => node.ip),
      column('port po', 'bound port', () => node.address?.split(':').at(-1), EXTRA),
      column('node n', 'node name', () => node.name),
      column('version v', 'version of Ballast', () => BALLAST_VERSION, EXTRA),
      column('x_opaque_id x', 'X-Opaque-ID header', ({ opaqueId }) => opaqueId ?? '-', EXTRA),
    ];
    if (params.boolean('detailed'))
      columns.push(column('description desc', 'what the task does', ({ description }) => description));
    const families = familiesOf(registry.all().filter(readTaskFilter(params, node)));
    return renderTable(
      params,
      columns,
      [...families].flatMap(([task, children = []]) => [task, ...children]),
    );
  });
