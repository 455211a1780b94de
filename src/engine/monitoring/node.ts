import type { Call } from '../../backend/backend.ts';
import { isElasticClient } from '../../backend/elastic-clients.ts';
import { NODE_ROLES, selectsNode } from '../../backend/node-filter.ts';
import { publishAddressOf } from '../../backend/node-reports.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import type { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import type { EngineParts } from '../actions/engine-parts.ts';
import { attributesOf } from '../allocation/data-folders.ts';

/** The one node, as a client sees it. */
export interface Node {
  readonly id: string;
  readonly name: string;
  readonly ip: string;
  readonly port: string;
  /** HTTP is its only transport, so this stands for both kinds of address. */
  readonly address: string;
  readonly version: string;
  readonly roles: readonly string[];
  readonly clusterName: string;
  readonly attributes: ReadonlyMap<string, string>;
}

export function nodeOf(call: Call, { folder, settings }: EngineParts): Node {
  const address = publishAddressOf(call);
  const bound = call.listener?.boundAddress ?? '';
  const [, ip = '', port = ''] =
    /^\[?(.*?)\]?:(\d+)$/.exec(/^(0\.0\.0\.0|\[::\]):/.test(bound) ? address : bound) ?? [];
  return {
    id: folder.uuid,
    name: readSetting(settings, 'node.name'),
    ip,
    port,
    address,
    version: readSetting(settings, 'node.reported_version'),
    roles: isElasticClient(call) ? ['data', 'ingest', 'master'] : NODE_ROLES,
    clusterName: readSetting(settings, 'cluster.name'),
    attributes: attributesOf(settings),
  };
}

export function isChosen(params: Params, node: Node): boolean {
  return selectsNode(params.list('node_id'), node);
}

export function nodesHeader(node: Node, count: number): JsonOutputObject {
  return { _nodes: { total: count, successful: count, failed: 0 }, cluster_name: node.clusterName };
}

/** The body of a `_nodes` route. Without sections, the node was not chosen. */
export function renderNodes(node: Node, sections: JsonOutputObject | undefined): JsonOutputObject {
  const { id, name, address, ip, roles, attributes } = node;
  const members = { name, transport_address: address, host: ip, ip, roles, attributes, ...sections };
  return { ...nodesHeader(node, sections ? 1 : 0), nodes: sections ? { [id]: members } : {} };
}

/** The `nodes` of the cluster's state. */
export function renderMembers({ id, name, address, attributes }: Node, more: JsonOutputObject = {}): JsonOutput {
  return { [id]: { name, ephemeral_id: id, transport_address: address, attributes, ...more } };
}
