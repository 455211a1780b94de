import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import type { BackgroundJob, Feature, FeatureHost } from '../backend/feature-host.ts';
import type { Guarded } from '../backend/guard-host.ts';
import type { Logger } from '../common/log.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { GATEWAY_ACTIONS, passThrough } from './actions/gateway-actions.ts';
import { untilReleased } from './cold/held-names.ts';
import { removingSnapshots } from './cold/own-snapshots.ts';
import { GatewayHost } from './gateway-host.ts';
import type { GatewayParts } from './gateway-parts.ts';
import { RemoteSearches } from './isolation/remote-searches.ts';
import { ClusterFeatureHost } from './models/feature-host.ts';
import { mayShowHiddenParts, withoutHiddenParts } from './models/hidden-parts.ts';
import { ModelWork } from './models/model-work.ts';
import { RemoteIndices } from './remote-indices.ts';
import { Lease } from './state/lease.ts';
import { endingTransientSettings } from './state/own-settings.ts';
import { sparingSystem } from './state/protection.ts';
import { SharedState } from './state/shared-state.ts';
import { SystemIndex } from './state/system-index.ts';
import { Transport } from './transport/transport.ts';
import { Refusal, Upstream } from './upstream.ts';

const SHORTEST_LEASE_MILLIS = 500;
/** A cluster that does not answer must not keep the gateway from stopping. */
const HANDOVER_MILLIS = 1000;

/** A backend that has an OpenSearch cluster answer, with `features` for what needs a model. It starts whether or not the cluster is up. */
export function openCluster(
  settings: Settings,
  log: Logger,
  features: Feature,
): Guarded & { readonly featureHost: FeatureHost } {
  const gateway = new Gateway(settings, log);
  const featureHost = new ClusterFeatureHost(gateway, log);
  return { backend: new ModelWork(gateway, featureHost, features), host: gateway.host, featureHost };
}

class Gateway implements Backend, GatewayParts {
  readonly id = randomUUID();
  readonly upstream: Upstream;
  readonly state: SharedState;
  readonly indices: RemoteIndices;
  readonly leases: Lease[] = [];
  readonly host: GatewayHost;
  readonly searches: RemoteSearches;

  constructor(
    readonly settings: Settings,
    private readonly log: Logger,
  ) {
    this.upstream = new Upstream(new Transport(settings, log));
    this.state = new SharedState(new SystemIndex(this.upstream), log);
    this.indices = new RemoteIndices(this.upstream, this.state);
    const host = (this.host = new GatewayHost(this));
    this.searches = new RemoteSearches(
      this,
      () => host.settings,
      host.load,
      (call) => this.answer(call),
    );
    host.onStateChange(() => this.searches.admit());
    this.lease(endingTransientSettings(this));
    const remover = removingSnapshots(this);
    host.onStateChange(() => {
      if (host.state.coldLeftovers.size > 0 && !this.leases.some(({ job }) => job === remover)) this.lease(remover);
    });
  }

  lease(job: BackgroundJob): void {
    const timeout = Math.max(readSetting(this.settings, 'cluster.lease_timeout'), SHORTEST_LEASE_MILLIS);
    this.leases.push(new Lease(job, new SystemIndex(this.upstream), this.id, timeout, this.log));
  }

  execute(call: Call): Promise<Reply> {
    const run = (): Promise<Reply> => (call.watch ? this.searches.run(call) : this.answer(call));
    return this.state.current.heldNames.size > 0 ? untilReleased(call, this.state).then(run) : run();
  }

  async close(): Promise<void> {
    this.state.close();
    await Promise.race([
      Promise.all(this.leases.map((lease) => lease.close())),
      sleep(HANDOVER_MILLIS, undefined, { ref: false }),
    ]);
    await this.upstream.transport.close();
  }

  private async answer(call: Call): Promise<Reply> {
    try {
      const reply = await (GATEWAY_ACTIONS[call.action] ?? passThrough)(sparingSystem(call), this);
      return mayShowHiddenParts(call, this.state.current) ? await withoutHiddenParts(reply, call) : reply;
    } catch (error) {
      if (error instanceof Refusal) return error.reply;
      throw error;
    } finally {
      if (
        call.method !== 'GET' &&
        /^(indices|aliases|dataStreams|scripts|ingest|snapshot|\w+Templates)\./.test(call.action)
      )
        this.indices.forget();
    }
  }
}
