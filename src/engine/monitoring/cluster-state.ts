import { createHash } from 'node:crypto';
import { COLLECTIONS } from '../../backend/node-state.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { PRIMARY_TERM } from '../../index/stored-document.ts';
import { RawJson, type JsonOutput, type JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { renderSettings } from '../../settings/index-settings.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { blocksOf, isClosed } from '../names/access.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';
import { renderComponentTemplate, renderIndexTemplate, renderLegacyTemplate } from '../templates/render-templates.ts';
import { componentTemplatesOf, indexTemplatesOf, legacyTemplatesOf } from '../templates/template.ts';
import { sectionsOf } from './metrics.ts';
import { nodeOf, renderMembers } from './node.ts';
import { byShard, copiesOf, primariesOf, renderRouting } from './shards.ts';

const METRICS = ['version', 'master_node', 'blocks', 'nodes', 'metadata', 'routing_table', 'routing_nodes'];
const CLOSED_BLOCK = { id: '4', description: 'index closed', levels: ['read', 'write'] };

const lastSeen = new WeakMap<EngineParts, { readonly version: number; readonly state_uuid: string }>();

export const clusterState: MainAction = (call, engine) => {
  const params = new Params(call.params, call.url);
  const given = params.list('metric')?.map((metric) => metric.replace('cluster_manager', 'master')) ?? METRICS;
  const metrics = given.includes('_all') ? METRICS : given;
  const flat = params.boolean('flat_settings') ?? false;
  const isWhole = [undefined, '_all'].includes(call.params.index) && call.params.expand_wildcards === undefined;
  const views = resolveIndices(params, engine.names, { skipsMissing: true, wildcards: [isWhole ? 'all' : 'open'] });
  params.accept('local', 'wait_for_timeout', ...CLUSTER_TIMEOUTS);
  params.finish(['wait_for_metadata_version']);

  const node = nodeOf(call, engine);
  const routingOf = (view: IndexView): JsonOutput => byShard(copiesOf([view]), (copy) => renderRouting(copy, node.id));
  const listCopies = (started: boolean): JsonOutput =>
    copiesOf(views)
      .filter(({ isStarted }) => isStarted === started)
      .map((copy) => renderRouting(copy, node.id));
  const table = {
    master_node: () => node.id,
    blocks: () => renderBlocks(engine),
    nodes: () => renderMembers(node),
    metadata: () => renderMetadata(views, engine, isWhole, flat),
    routing_table: () => ({ indices: byName(views, (view) => ({ shards: routingOf(view) })) }),
    routing_nodes: () => ({ unassigned: listCopies(false), nodes: { [node.id]: listCopies(true) } }),
  };
  return jsonReply({
    cluster_name: node.clusterName,
    cluster_uuid: node.id,
    ...(metrics.includes('version') && versionOf(engine)),
    cluster_manager_node: metrics.includes('master_node') ? node.id : undefined,
    ...sectionsOf(table, metrics),
  });
};

/** Nothing is published to other nodes, so a state is named by its digest, and numbered when it is first asked for. */
function versionOf(engine: EngineParts): JsonOutputObject {
  const hash = createHash('sha256');
  for (const collection of COLLECTIONS) hash.update(JSON.stringify([...engine.state[collection]]));
  for (const { metadata, failure } of engine.names.allIndices()) hash.update(JSON.stringify([metadata, failure]));
  const uuid = hash.digest('base64url').slice(0, 22);
  const last = lastSeen.get(engine);
  const current = last?.state_uuid === uuid ? last : { version: (last?.version ?? 0) + 1, state_uuid: uuid };
  lastSeen.set(engine, current);
  return current;
}

function renderBlocks({ settings, names }: EngineParts): JsonOutput {
  const render = (blocks: ReturnType<typeof blocksOf>): JsonOutput =>
    new Map(blocks.map(({ id, description, levels }) => [String(id), { description, retryable: false, levels }]));
  const ofIndex = ({ metadata }: IndexView): ReturnType<typeof blocksOf> => [
    ...(isClosed(metadata) ? [CLOSED_BLOCK] : []),
    ...blocksOf(metadata.settings),
  ];
  const blocked = names.allIndices().filter((view) => ofIndex(view).length > 0);
  return {
    global: blocksOf(settings).length > 0 ? render(blocksOf(settings)) : undefined,
    indices: blocked.length > 0 ? byName(blocked, (view) => render(ofIndex(view))) : undefined,
  };
}

function renderMetadata(views: readonly IndexView[], engine: EngineParts, isWhole: boolean, flat: boolean): JsonOutput {
  const { state, names } = engine;
  const renderIndex = (view: IndexView): JsonOutput => ({
    state: isClosed(view.metadata) ? 'close' : 'open',
    settings: renderSettings(view.metadata.settings, { flat }),
    mappings: view.metadata.mapping === '{}' ? {} : { _doc: new RawJson(view.metadata.mapping) },
    aliases: names.aliasesOf(view).map(({ name }) => name),
    primary_terms: new Map(primariesOf(view).map(({ shard }) => [String(shard), PRIMARY_TERM])),
    system: false,
  });
  const each = <T>(templates: ReadonlyMap<string, T>, render: (template: T, flat: boolean) => JsonOutput): JsonOutput =>
    new Map([...templates].map(([name, template]) => [name, render(template, flat)]));
  const streams = [...names.dataStreams].map(
    ([name, { indices, generation }]) => [name, { name, generation, indices }] as const,
  );
  return {
    cluster_uuid: engine.folder.uuid,
    cluster_uuid_committed: true,
    templates: isWhole ? each(legacyTemplatesOf(state), renderLegacyTemplate) : {},
    indices: byName(views, renderIndex),
    ...(isWhole && {
      index_template: { index_template: each(indexTemplatesOf(state), renderIndexTemplate) },
      component_template: { component_template: each(componentTemplatesOf(state), renderComponentTemplate) },
      data_stream: { data_stream: new Map(streams) },
      stored_scripts: state.scripts.size > 0 ? each(state.scripts, (text) => new RawJson(text)) : undefined,
    }),
  };
}

function byName(views: readonly IndexView[], render: (view: IndexView) => JsonOutput): JsonOutput {
  return new Map(views.map((view) => [view.metadata.name, render(view)]));
}
