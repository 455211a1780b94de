import { settingsInForce } from '../backend/cluster-settings.ts';
import type { GuardHost, Heap, UserEdit } from '../backend/guard-host.ts';
import type { NodeState } from '../backend/node-state.ts';
import { ApiError } from '../common/errors.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import type { GatewayParts } from './gateway-parts.ts';
import { ClusterLoad } from './isolation/cluster-load.ts';
import { Refusal } from './upstream.ts';

/** The gateway as the guard sees it. */
export class GatewayHost implements GuardHost {
  settings: Settings;
  readonly nodeId: string;
  readonly load: ClusterLoad;
  private leavesLoginsToCluster = false;
  private loading: Promise<unknown> | undefined;

  constructor(private readonly gateway: Pick<GatewayParts, 'id' | 'settings' | 'state' | 'upstream'>) {
    this.nodeId = gateway.id;
    this.settings = gateway.settings;
    this.load = new ClusterLoad(gateway.upstream, readSetting(gateway.settings, 'node.memory'));
    this.onStateChange(() => (this.settings = settingsInForce(gateway.settings, this.state)));
  }

  get state(): NodeState {
    return this.gateway.state.current;
  }

  loadState(): Promise<unknown> | undefined {
    const { state } = this.gateway;
    if (state.hasLoaded || this.leavesLoginsToCluster) return undefined;
    return (this.loading ??= state
      .refresh()
      .catch((error: unknown) => this.explain(error))
      .finally(() => (this.loading = undefined)));
  }

  onStateChange(listener: () => void): void {
    this.gateway.state.listeners.push(listener);
  }

  editUser(name: string, edit: UserEdit): Promise<void> {
    return this.gateway.state.change(({ users }) => {
      const text = edit(users);
      if (text === undefined) users.delete(name);
      else users.set(name, text);
    });
  }

  heap(): Heap {
    return this.load.heap.value;
  }

  outage(): string | undefined {
    const { upstream, state } = this.gateway;
    if (upstream.transport.nodes.every(({ failure }) => failure !== undefined)) return 'no node of the cluster answers';
    return state.hasLoaded || this.leavesLoginsToCluster ? undefined : 'the shared state has not been read';
  }

  /** A gateway without credentials lends none to its clients, so a cluster that wants some checks theirs. */
  private explain(error: unknown): void {
    if (!(error instanceof Refusal)) throw error;
    const hasCredentials = readSetting(this.settings, 'cluster.url')?.some((url) => new URL(url).username !== '');
    this.leavesLoginsToCluster = !hasCredentials && [401, 403].includes(error.reply.status);
    if (this.leavesLoginsToCluster) return;
    throw new ApiError(
      'connect_transport_exception',
      `the gateway cannot read its users and settings: ${error.message}`,
    );
  }
}
