import type { Action } from '../../backend/actions.ts';
import type { Backend, Call, Reply } from '../../backend/backend.ts';
import { bytesOf, changed, executeSettled, ReadCall } from '../../backend/calls.ts';
import type { Feature } from '../../backend/feature-host.ts';
import { matchesGlob } from '../../common/glob.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, member, RawJson } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import { checkNamesIn, sparingSystem } from '../state/protection.ts';
import { jsonIn } from '../upstream.ts';
import type { ClusterFeatureHost } from './feature-host.ts';
import { isStandIn, STAND_IN } from './stand-ins.ts';

const NAMES_INFERENCE = /"inference"\s*:\s*\{/;
/** A gateway's id is a UUID, and no node's is. */
const OWN_TASK = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}:/;

type Route = (call: Call) => Promise<Reply>;

/** Leaves pipelines and tasks to the cluster, but for those that need a model. These go to the engine's own features. */
export class ModelWork implements Backend {
  private readonly own: Backend;
  private readonly always: Partial<Record<Action, Route>> = {
    'ingest.putPipeline': (call) => this.putPipeline(call),
    'ingest.simulate': (call) => this.simulate(call),
    'tasks.get': (call) => this.onTask(call),
    'tasks.cancel': (call) => this.onTask(call),
    rethrottle: (call) => this.onTask(call),
  };
  private readonly onceInUse: Partial<Record<Action, Route>> = {
    'ingest.getPipeline': (call) => this.getPipelines(call),
    'ingest.deletePipeline': (call) => this.deletePipelines(call),
    index: (call) => this.write(call),
    create: (call) => this.write(call),
    update: (call) => this.write(call),
    bulk: (call) => this.own.execute(call),
    updateByQuery: (call) => this.updateByQuery(call),
    reindex: (call) => this.reindex(call),
  };

  constructor(
    private readonly cluster: Backend & GatewayParts,
    private readonly host: ClusterFeatureHost,
    features: Feature,
  ) {
    this.own = features({ execute: (call) => executeSettled(cluster, call), close: () => cluster.close() }, host);
  }

  execute(call: Call): Promise<Reply> {
    const { host } = this;
    const route =
      this.always[call.action] ??
      (host.hasIndexPipelines() || host.hasSemanticFields() ? this.onceInUse[call.action] : undefined);
    return route ? route(call) : this.cluster.execute(call);
  }

  close(): Promise<void> {
    return this.own.close();
  }

  private async putPipeline(call: Call): Promise<Reply> {
    const { cluster, host } = this;
    const body = await call.readBody();
    if (!NAMES_INFERENCE.test(body.toString('latin1')))
      return this.forgetting(new ReadCall(call, body), (id) => id === call.params.id);
    const isFirst = !host.hasIndexPipelines();
    await host.lookAtCluster();
    await this.own.execute(new ReadCall(call, body));
    if (isFirst) await cluster.state.spread();
    return cluster.execute(new ReadCall(call, STAND_IN));
  }

  private deletePipelines(call: Call): Promise<Reply> {
    return this.forgetting(call, (id) => matchesGlob(call.params.id, id));
  }

  /** For a call that does away with the stand-ins of some pipelines. */
  private async forgetting(call: Call, isGone: (id: string) => boolean): Promise<Reply> {
    const reply = await this.cluster.execute(call);
    const ids = reply.status === 200 ? [...this.cluster.state.current.pipelines.keys()].filter(isGone) : [];
    for (const name of ids) await this.host.store({ collection: 'pipelines', name, text: undefined });
    return reply;
  }

  private async getPipelines(call: Call): Promise<Reply> {
    const reply = await this.cluster.execute(changed(call, { isRead: true }));
    if (reply.status !== 200) return reply;
    const shown = entriesIn(jsonIn(await bytesOf(reply))).map(([id, json]) => {
      const text = stringifyJson(json);
      return [id, new RawJson((isStandIn(text) && this.cluster.state.current.pipelines.get(id)) || text)] as const;
    });
    return { ...reply, body: stringifyJson(new Map(shown)) };
  }

  private async simulate(call: Call): Promise<Reply> {
    const { host } = this;
    const body = await call.readBody();
    const { id } = call.params;
    const isInline = id === undefined && NAMES_INFERENCE.test(body.toString('latin1'));
    if (isInline || host.hasIndexPipelines()) await host.lookAtCluster();
    return this.side(isInline || host.ownPipelines.has(id)).execute(new ReadCall(call, body));
  }

  private onTask(call: Call): Promise<Reply> {
    return this.side(OWN_TASK.test(call.params.task_id ?? '')).execute(call);
  }

  private async write(call: Call): Promise<Reply> {
    return this.side(await this.needsModel(call.params.index, call.params.pipeline)).execute(call);
  }

  private async updateByQuery(call: Call): Promise<Reply> {
    sparingSystem(call);
    const found = (await this.cluster.indices.find(call.params.index)) ?? [];
    const needs = await Promise.all(found.map(({ name }) => this.needsModel(name, call.params.pipeline)));
    return this.side(needs.includes(true)).execute(call);
  }

  /** The cluster would copy a source's passages as if they were fields. */
  private async reindex(call: Call): Promise<Reply> {
    const body = await call.readBody();
    const json = jsonIn(body);
    checkNamesIn(member(json, 'dest'));
    const [index, pipeline] = ['index', 'pipeline']
      .map((name) => member(json, 'dest', name))
      .map((each) => (typeof each === 'string' ? each : undefined));
    const sources = member(json, 'source', 'remote')
      ? []
      : await this.cluster.indices.find([member(json, 'source', 'index')].flat().map(String).join());
    const isOwn =
      (index !== undefined && (await this.needsModel(index, pipeline))) ||
      sources?.some(({ semanticMapping }) => semanticMapping);
    return this.side(isOwn === true).execute(new ReadCall(call, body));
  }

  private async needsModel(index: string, pipeline: string | undefined): Promise<boolean> {
    const { settings, semanticMapping } = await this.host.writeTargetOf(index);
    return (
      semanticMapping !== undefined ||
      this.host.ownPipelines.has(pipeline ?? readSetting(settings, 'index.default_pipeline'))
    );
  }

  private side(isOwn: boolean): Backend {
    return isOwn ? this.own : this.cluster;
  }
}
