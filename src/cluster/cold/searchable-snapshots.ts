import { setTimeout as sleep } from 'node:timers/promises';
import {
  FROZEN_SETTING,
  noProgress,
  type ColdOrder,
  type ColdOutcome,
  type ColdProgress,
  type ColdStep,
  type ColdTier,
} from '../../backend/cold-tier.ts';
import { ApiError, illegalArgument, messageOf } from '../../common/errors.ts';
import { entriesIn, member, type Json, type JsonOutput } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import { carriedName, CARRIER } from '../dialects/index-settings.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import { notOnCluster } from '../not-on-cluster.ts';
import { Refusal } from '../upstream.ts';
import { hold, release } from './held-names.ts';
import { noteSnapshot, ownSnapshotsIn, type OwnSnapshot } from './own-snapshots.ts';

type Flat = Readonly<Record<string, string | undefined>>;

const POLL_MILLIS = 200;
/** OpenSearch 2 calls the role `search`. */
const MOUNTING_ROLES = ['warm', 'search'];
/** A mounted index goes to the nodes with such a role, whatever its rules said. */
const RULES = ['require', 'include'].map((kind) => `index.routing.allocation.${kind}.*`);

/** Freezes an index by taking a snapshot and restoring that in its place, as a searchable one. So it keeps its name and uuid. */
export class SearchableSnapshots implements ColdTier {
  constructor(private readonly gateway: GatewayParts) {}

  async check({ work }: ColdOrder): Promise<void> {
    if (work === 'unfreeze') throw notOnCluster('Unfreezing', "restore the index's snapshot under another name");
    if (work !== 'freeze') throw notOnCluster('The archive', 'OpenSearch cannot close a searchable snapshot');
    await this.get(`GET /_snapshot/${encodeURIComponent(this.repository)}`);
    const nodes = entriesIn(member(await this.get('GET /_nodes?filter_path=nodes.*.roles'), 'nodes'));
    if (!nodes.some(([, node]) => (member(node, 'roles') as string[]).some((role) => MOUNTING_ROLES.includes(role))))
      throw illegalArgument('freezing needs a node of the cluster with the role [warm]');
  }

  async begin(order: ColdOrder): Promise<void> {
    await this.get(`PUT ${pathOf(order)}/_block/write`);
  }

  async run(_step: ColdStep, order: ColdOrder, isHeld: () => boolean): Promise<ColdOutcome> {
    const goOn = (): void => {
      if (!isHeld()) throw new ApiError('node_closed_exception', 'another gateway has taken the task over');
    };
    try {
      await this.freeze(order, goOn);
      return { progress: (await this.progressOf(order)) ?? noProgress() };
    } catch (error) {
      // While the cluster is away or overloaded, nothing is known to have failed.
      const status = error instanceof ApiError ? error.status : 0;
      if ([429, 502, 503, 504].includes(status)) throw error;
      await this.rollBack(order);
      await release(order.index, this.gateway);
      return { progress: noProgress(), failure: messageOf(error) };
    }
  }

  async progressOf(order: ColdOrder): Promise<ColdProgress | undefined> {
    const snapshot = ownSnapshotsIn(this.gateway.state.current).get(snapshotNameOf(order));
    const { json = null } = snapshot ? await this.gateway.upstream.ask(`GET ${snapshot.path}/_status`) : {};
    const stats = member([member(json, 'snapshots')].flat()[0], 'stats');
    if (!stats) return undefined;
    const [[totalBytes, totalFiles], [newBytes, newFiles], [sentBytes, sentFiles]] = [
      'total',
      'incremental',
      'processed',
    ].map((part) =>
      ['size_in_bytes', 'file_count'].map((name) =>
        Number(member(stats, part, name) ?? member(stats, 'incremental', name)),
      ),
    );
    const [doneBytes, doneFiles] = [totalBytes - newBytes + sentBytes, totalFiles - newFiles + sentFiles];
    return { ...noProgress(), totalBytes, totalFiles, doneBytes, doneFiles };
  }

  private get repository(): string {
    const repository = readSetting(this.gateway.host.settings, 'low_cost.obs.repository');
    if (repository !== undefined) return repository;
    throw illegalArgument(
      'freezing on a cluster needs a snapshot repository: name it in the setting [low_cost.obs.repository]',
    );
  }

  private async freeze(order: ColdOrder, goOn: () => void): Promise<void> {
    const path = pathOf(order);
    const settings = await this.settingsOf(order);
    if (!settings) throw new Error(`the index [${order.index}] has been deleted`);
    if (!isMounted(settings)) {
      const snapshot = await noteSnapshot(snapshotNameOf(order), order.uuid, () => this.repository, this.gateway);
      const writes = await this.save(order, snapshot, goOn);
      await hold(await this.namesOf(order), this.gateway);
      goOn();
      if (member(await this.get(`POST ${path}/_close`), 'acknowledged') !== true)
        throw new Error('the index could not be closed');
      // The block is an ordinary one, which anybody may have lifted.
      if ((await this.writesOf(order)) !== writes)
        throw new Error('the index was written to while it was being frozen');
      await this.mount(order, snapshot);
    }
    const health = await this.gateway.upstream.ask(`GET /_cluster/health${path}?wait_for_status=yellow&timeout=10s`);
    await release(order.index, this.gateway);
    if (health.status !== 200)
      throw new ApiError('timeout_exception', `the shards of [${order.index}] have not started yet`);
  }

  /** Returns how far the index had been written when the snapshot began. */
  private async save(order: ColdOrder, { path }: OwnSnapshot, goOn: () => void): Promise<Json | undefined> {
    for (; ; await sleep(POLL_MILLIS)) {
      goOn();
      const [found] = member(await this.get(`GET ${path}?ignore_unavailable=true`), 'snapshots') as Json[];
      if (!found) {
        await this.begin(order);
        const metadata = { writes: await this.writesOf(order) };
        await this.get(`PUT ${path}`, { indices: order.index, include_global_state: false, metadata });
      } else if (member(found, 'state') === 'SUCCESS') return member(found, 'metadata', 'writes');
      else if (member(found, 'state') !== 'IN_PROGRESS')
        throw new Error(`its snapshot has ended as ${member(found, 'state') as string}`);
    }
  }

  private async mount(order: ColdOrder, { path }: OwnSnapshot): Promise<void> {
    // These may have changed since the snapshot began.
    const present = Object.entries((await this.settingsOf(order)) ?? {}).filter(
      ([name]) => name.startsWith(CARRIER) || name === 'index.number_of_replicas',
    );
    await this.get(`POST ${path}/_restore?wait_for_completion=true`, {
      indices: order.index,
      storage_type: 'remote_snapshot',
      include_aliases: false,
      ignore_index_settings: RULES,
      index_settings: {
        ...Object.fromEntries(present),
        [carriedName(FROZEN_SETTING)]: 'true',
        [carriedName('index.frozen_date')]: String(Date.now()),
      },
    });
    this.gateway.indices.forget();
  }

  private async rollBack(order: ColdOrder): Promise<void> {
    const settings = await this.settingsOf(order);
    if (settings && isMounted(settings)) return;
    if (settings) {
      await this.get(`POST ${pathOf(order)}/_open`);
      if (!order.wasBlocked) await this.get(`PUT ${pathOf(order)}/_settings`, { 'index.blocks.write': null });
    }
    await this.gateway.state.change(({ coldLeftovers }) => {
      const text = coldLeftovers.get(snapshotNameOf(order));
      if (text)
        coldLeftovers.set(snapshotNameOf(order), JSON.stringify({ ...(JSON.parse(text) as OwnSnapshot), uuid: '' }));
    });
  }

  /** Undefined if the index is gone. */
  private async settingsOf(order: ColdOrder): Promise<Flat | undefined> {
    const json = await this.get(`GET ${pathOf(order)}/_settings?flat_settings=true&ignore_unavailable=true`);
    const settings = member(json, order.index, 'settings') as Flat | undefined;
    return settings?.['index.uuid'] === order.uuid ? settings : undefined;
  }

  /** The sum of the primaries' sequence numbers, which every write raises. */
  private async writesOf(order: ColdOrder): Promise<number> {
    const json = await this.get(`GET ${pathOf(order)}/_stats/docs?level=shards&forbid_closed_indices=false`);
    const copies = entriesIn(member(json, 'indices', order.index, 'shards')).flatMap(([, each]) => each as Json[]);
    const primaries = copies.filter((copy) => member(copy, 'routing', 'primary') === true);
    const numbers = primaries.map((copy) => Number(member(copy, 'seq_no', 'max_seq_no')) + 1);
    if (numbers.length === Number((await this.settingsOf(order))?.['index.number_of_shards']) && !numbers.includes(NaN))
      return numbers.reduce((sum, number) => sum + number);
    throw new ApiError('timeout_exception', `not every shard of [${order.index}] has started`);
  }

  private async namesOf(order: ColdOrder): Promise<string[]> {
    const [found] = member(
      await this.get(`GET /_resolve/index${pathOf(order)}?expand_wildcards=all`),
      'indices',
    ) as Json[];
    return [order.index, member(found, 'aliases') ?? [], member(found, 'data_stream') ?? []].flat() as string[];
  }

  private get(route: string, body?: JsonOutput): Promise<Json> {
    return this.gateway.upstream.get(route, body).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      const { status, body: text } = error.reply;
      const reason = member(JSON.parse(text) as Json, 'error', 'reason');
      throw new ApiError('status_exception', typeof reason === 'string' ? reason : error.message, { status });
    });
  }
}

function pathOf({ index }: ColdOrder): string {
  return `/${encodeURIComponent(index)}`;
}

function isMounted(settings: Flat): boolean {
  return settings['index.store.type'] === 'remote_snapshot';
}

function snapshotNameOf({ uuid, task }: ColdOrder): string {
  return `ballast-frozen-${uuid}-${task}`.toLowerCase();
}
