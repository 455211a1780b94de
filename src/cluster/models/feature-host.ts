import type { Call } from '../../backend/backend.ts';
import {
  applyEntry,
  type BackgroundJob,
  type FeatureHost,
  type StateEntry,
  type WriteTarget,
} from '../../backend/feature-host.ts';
import { NodeReports } from '../../backend/node-reports.ts';
import type { NodeState } from '../../backend/node-state.ts';
import type { Logger } from '../../common/log.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, member, type Json, type JsonObject } from '../../json/value.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import type { Settings } from '../../settings/settings.ts';
import { templateOf } from '../actions/new-indices.ts';
import { SearchableSnapshots } from '../cold/searchable-snapshots.ts';
import { semanticMappingOf } from '../dialects/as-written.ts';
import { hasSemanticFields } from '../dialects/remote-fields.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import { isStandIn } from './stand-ins.ts';

const DEFAULT_PIPELINE = 'index.default_pipeline';

/** The gateway as the features that run models see it. */
export class ClusterFeatureHost implements FeatureHost {
  readonly nodeId: string;
  readonly cold: SearchableSnapshots;
  readonly reports = new NodeReports();
  readonly taskIndex = '.ballast-tasks';
  private remote: Pick<NodeState, 'pipelines' | 'scripts'> = { pipelines: new Map(), scripts: new Map() };
  private merged:
    { readonly from: readonly unknown[]; readonly state: NodeState; readonly own: ReadonlySet<string> } | undefined;

  constructor(
    private readonly gateway: GatewayParts,
    readonly log: Logger,
  ) {
    this.nodeId = gateway.id;
    this.cold = new SearchableSnapshots(gateway);
  }

  /** With the cluster's pipelines and scripts, as they were when last looked at. */
  get state(): NodeState {
    return this.merge().state;
  }

  get ownPipelines(): ReadonlySet<string> {
    return this.merge().own;
  }

  get settings(): Settings {
    return this.gateway.host.settings;
  }

  store(entry: StateEntry): Promise<void> {
    return this.gateway.state.change((draft) => applyEntry(draft, entry));
  }

  runInBackground(job: BackgroundJob): void {
    this.gateway.lease(job);
  }

  /** A final pipeline is left out. The cluster runs it, whatever it is told. */
  async writeTargetOf(given: string): Promise<WriteTarget> {
    const { indices, state } = this.gateway;
    const name = resolveDateMath(given);
    const [found] = await Promise.all([indices.find(name), this.lookAtCluster()]);
    const target = found?.at(-1);
    const template = target
      ? undefined
      : await indices.remembered(`template ${name}`, () => templateOf(name, undefined, this.gateway));
    const pipeline = member(target?.settings, 'index', 'default_pipeline') ?? template?.settings.get(DEFAULT_PIPELINE);
    return {
      index: found?.length === 1 ? found[0].name : name,
      settings: typeof pipeline === 'string' ? { [DEFAULT_PIPELINE]: pipeline } : {},
      semanticMapping: target ? target.semanticMapping : await semanticMappingOf(template?.mapping, state),
    };
  }

  async mappingsOf({ index = '' }: Call['params']): Promise<Map<string, JsonObject>> {
    const found = (await this.gateway.indices.find(index)) ?? [];
    return new Map(
      found.map(({ name, mapping, semanticMapping }) => [name, semanticMapping ?? (mapping as JsonObject)]),
    );
  }

  hasIndexPipelines(): boolean {
    return this.gateway.state.current.pipelines.size > 0;
  }

  hasSemanticFields(): boolean {
    return hasSemanticFields(this.gateway.state.current);
  }

  async lookAtCluster(): Promise<void> {
    const { indices, upstream } = this.gateway;
    this.remote = await indices.remembered('pipelines and scripts', async () => {
      const [pipelines, metadata] = await Promise.all([
        upstream.ask('GET /_ingest/pipeline'),
        upstream.ask('GET /_cluster/state/metadata?filter_path=metadata.stored_scripts'),
      ]);
      const textsOf = (json: Json | undefined): Map<string, string> =>
        new Map(entriesIn(json).map(([id, each]) => [id, stringifyJson(each)]));
      return {
        pipelines: textsOf(pipelines.status === 200 ? pipelines.json : null),
        scripts: textsOf(member(metadata.json, 'metadata', 'stored_scripts')),
      };
    });
  }

  /** A pipeline is ours while the cluster has its stand-in. */
  private merge(): NonNullable<ClusterFeatureHost['merged']> {
    const from = [this.gateway.state.current, this.remote] as const;
    if (this.merged?.from.every((part, i) => part === from[i])) return this.merged;
    const [shared, remote] = from;
    const own = [...shared.pipelines].filter(([id]) => isStandIn(remote.pipelines.get(id)));
    const state = { ...shared, scripts: remote.scripts, pipelines: new Map([...remote.pipelines, ...own]) };
    return (this.merged = { from, state, own: new Set(own.map(([id]) => id)) });
  }
}
