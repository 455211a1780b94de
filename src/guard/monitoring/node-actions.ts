import { selectsNode } from '../../backend/node-filter.ts';
import { publishAddressOf } from '../../backend/node-reports.ts';
import { jsonReply } from '../../backend/replies.ts';
import { entriesIn, member, type JsonOutputObject } from '../../json/value.ts';
import type { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import { duration, size, type ValueType } from '../../settings/value-types.ts';
import { ask, ownCall } from '../../backend/calls.ts';
import type { GuardAction, GuardActions, GuardParts } from '../guard-parts.ts';
import { metrics } from './prometheus.ts';

const MB = 1024 ** 2;

/** `read` takes the parameters. What it returns is run only if this node is among those named. */
function onNode(read: (params: Params, guard: GuardParts) => () => JsonOutputObject): GuardAction {
  return async ({ call, params }, guard) => {
    const { nodeId: id, settings } = guard.host;
    const [name, ip] = [readSetting(settings, 'node.name'), publishAddressOf(call).replace(/^\[?(.*?)\]?:\d+$/, '$1')];
    const [filters, act] = [params.list('node_id'), read(params, guard)];
    params.finish();
    const isChosen = selectsNode(filters, { id, name, ip }) || (await namesClusterNode(filters ?? [], guard));
    return jsonReply({
      _nodes: { total: Number(isChosen), successful: Number(isChosen), failed: 0 },
      cluster_name: readSetting(settings, 'cluster.name'),
      nodes: isChosen ? { [id]: { name, host: ip, ...act() } } : {},
    });
  };
}

/** A gateway answers for the nodes behind it. */
async function namesClusterNode(filters: string[], { backend, host }: GuardParts): Promise<boolean> {
  if (!readSetting(host.settings, 'cluster.url')) return false;
  const json = await ask(backend, ownCall('GET', 'nodes.info', { node_id: filters.join(), metric: 'process' }));
  return entriesIn(member(json, 'nodes')).length > 0;
}

function readLimit(params: Params, name: string, type: ValueType<number>, usual: string, unit: string): number {
  const given = params.string(name) ?? 'null';
  return type.parse(given === 'null' ? usual : given.replace(/^\d+$/, `$&${unit}`), name);
}

export const NODE_ACTIONS: GuardActions = {
  metrics,

  'isolator.metrics': onNode((params, { isolator }) => {
    const isDetailed = params.boolean('detailed') ?? false;
    return () => isolator.stats(isDetailed);
  }),

  'isolator.cancel'({ params, principal }, { isolator }) {
    const id = params.required('id');
    params.finish();
    isolator.cancelByHand(id, principal?.name);
    return jsonReply({ acknowledged: true });
  },

  'flow.stats': onNode((params, { flow }) => {
    const isDetailed = params.boolean('detail') ?? false;
    return () => ({ timestamp: Date.now(), flow_control: flow.stats(isDetailed) });
  }),

  'accessLog.start': onNode((params, { logs }) => {
    const millis = readLimit(params, 'duration_limit', duration(10_000, 120_000), '30s', 's');
    const bytes = readLimit(params, 'capacity_limit', size(MB, 5 * MB), '1mb', 'mb');
    return () => {
      logs.capture.start(millis, bytes);
      return { acknowledged: true };
    };
  }),

  'accessLog.get': onNode((_, { logs: { capture } }) => () => ({
    recording: capture.isOn(performance.now()),
    count: capture.records.length,
    access: capture.records,
  })),

  'accessLog.delete': onNode((_, { logs }) => () => {
    logs.capture.start(0, 0);
    return { acknowledged: true };
  }),
};
