import type { ElasticAction } from '../../backend/elastic/elastic-host.ts';
import { ELASTIC_ROUTES } from '../../backend/elastic/elastic-routes.ts';
import { publishAddressOf } from '../../backend/node-reports.ts';
import { jsonReply } from '../../backend/replies.ts';
import { describeVersion } from '../../backend/reported-version.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, isJsonObject, member } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import type { GatewayAction, GatewayActions } from '../gateway-parts.ts';
import { pathOf } from '../upstream.ts';

const asOwn =
  (answer: ElasticAction): GatewayAction =>
  (call, { id, settings }) =>
    Promise.resolve().then(() => answer(call, { nodeId: id, settings }));

/** The calls in which the gateway speaks for itself, or for the Elasticsearch that a client expects. */
export const IDENTITY_ACTIONS: GatewayActions = {
  ...Object.fromEntries(Object.entries(ELASTIC_ROUTES).map(([action, answer]) => [action, asOwn(answer)])),

  /** Clients choose their requests by the version, so it is the one that the built-in engine reports. */
  info(call, { upstream, settings }) {
    if (call.method !== 'GET') return upstream.forward(call, {});
    const reported = describeVersion(readSetting(settings, 'node.reported_version'));
    return upstream.forwardAndEdit(call, {}, (json) => ({
      ...(json as object),
      ...reported,
      opensearch_version: member(json, 'version', 'number'),
    }));
  },

  /** A client that looks for nodes would go round the gateway if it learnt their addresses. */
  'nodes.info': (call, { upstream }) =>
    upstream.forwardAndEdit(call, {}, (json) => {
      const address = publishAddressOf(call);
      for (const [, node] of entriesIn(member(json, 'nodes'))) {
        const http = member(node, 'http');
        if (isJsonObject(http)) Object.assign(http, { publish_address: address, bound_address: [address] });
      }
      return json;
    }),

  'pointInTime.open': (call, { upstream }) =>
    upstream.forwardAndEdit(
      call,
      { path: pathOf(call).replace(/\/_pit(?=\/?(\?|$))/, '/_search/point_in_time') },
      (json) => ({
        id: member(json, 'pit_id'),
        _shards: member(json, '_shards'),
      }),
    ),

  async 'pointInTime.close'(call, { upstream }) {
    const members = await readSmallBody(call);
    const body = stringifyJson({ pit_id: members.strings('id') });
    members.finish();
    return upstream.forwardAndEdit(call, { path: '/_search/point_in_time', body }, (json) => {
      const freed = [member(json, 'pits') ?? []].flat().filter((pit) => member(pit, 'successful') === true);
      return { succeeded: true, num_freed: freed.length };
    });
  },

  'gateway.status': (_, { id, upstream, leases, searches }) =>
    Promise.resolve(
      jsonReply({
        id,
        nodes: upstream.transport.nodes.map(({ origin, failure }) => ({
          url: origin,
          healthy: failure === undefined,
          failure,
        })),
        leases: new Map(leases.map(({ job, holder = null, isHeld }) => [job.name, { holder, held: isHeld() }])),
        lanes: searches.status(),
      }),
    ),
};
