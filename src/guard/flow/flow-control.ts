import type { Heap } from '../../backend/guard-host.ts';
import { Recent } from '../../common/recent.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Visit } from '../visit.ts';
import { Connections } from './connections.ts';
import { Holding } from './holding.ts';
import { RateLimit } from './rate-limit.ts';

type Kind = 'search' | 'bulk' | 'other';

const KINDS = new Map<string | undefined, Kind>([
  ['search', 'search'],
  ['msearch', 'search'],
  ['searchTemplate', 'search'],
  ['msearchTemplate', 'search'],
  ['scroll', 'search'],
  ['bulk', 'bulk'],
]);

/** All that the `flowcontrol.*` settings do to clients, and the counts of it. */
export class FlowControl {
  readonly connections = new Connections();
  readonly byAddress = new RateLimit('address');
  readonly byUser = new RateLimit('user');
  readonly holding: Holding;
  private isSampling = false;
  private readonly samples = new Recent<string, Record<Kind, number> & { lastSeen: number; user?: string }>(0);

  constructor(heap: () => Heap) {
    this.holding = new Holding(heap);
  }

  configure(given: Settings): void {
    const isSuspended = readSetting(given, 'flowcontrol.suspended');
    const settings = isSuspended ? { 'flowcontrol.trusted_proxies': given['flowcontrol.trusted_proxies'] } : given;
    for (const part of [this.connections, this.byAddress, this.byUser, this.holding]) part.configure(settings);
    this.isSampling = readSetting(given, 'flowcontrol.log.access.enabled');
    this.samples.resize(readSetting(given, 'flowcontrol.log.access.count'));
  }

  count({ address, action, user }: Visit): void {
    if (!this.isSampling) return;
    const sample = this.samples.get(address) ?? { search: 0, bulk: 0, other: 0, lastSeen: 0 };
    sample[KINDS.get(action) ?? 'other']++;
    sample.lastSeen = Date.now();
    sample.user = user;
    this.samples.set(address, sample);
  }

  stats(isDetailed: boolean): JsonOutputObject {
    const { open, rejected } = this.connections;
    const items = [...this.samples].map(([address, { search, bulk, other, lastSeen, user }]) => ({
      remote_address: address,
      search_count: search,
      bulk_count: bulk,
      other_count: other,
      ...(isDetailed && { last_seen: lastSeen, last_user: user }),
    }));
    const held = [...this.holding.held].map(({ bytes, since }) => ({
      size_in_bytes: bytes,
      held_in_millis: Math.round(performance.now() - since),
    }));
    return {
      http: {
        current_connect: open,
        ...Object.fromEntries(Object.entries(rejected).map(([cause, count]) => [`rejected_${cause}`, count])),
        rejected_requests: this.byAddress.refusals + this.byUser.refusals,
      },
      access_items: items,
      holding_requests: held.length,
      holding: isDetailed ? held : undefined,
    };
  }
}
