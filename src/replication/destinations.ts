import { ApiError } from '../common/errors.ts';
import { Recent } from '../common/recent.ts';
import { resolveDateMath } from '../request/date-math-names.ts';
import { readSetting } from '../settings/settings.ts';
import type { Replication } from './cycle.ts';
import { remoteNameOf } from './patterns.ts';
import { patternsIn, tasksIn } from './records.ts';

/** Where a write belongs that was sent to a follower. */
export interface Destination {
  readonly index: string;
  readonly remote: string;
  readonly remoteIndex: string;
}

/** So long may an alias that was changed elsewhere go unnoticed. */
const FRESH_MILLIS = 1000;
const MOST_REMEMBERED = 4096;

/** Tells the names that lead to a follower from those that are this server's own. */
export class Destinations {
  private readonly known = new Recent<string, { readonly until: number; readonly index: Promise<string | undefined> }>(
    MOST_REMEMBERED,
  );

  constructor(private readonly replication: Replication) {}

  get forwards(): boolean {
    return readSetting(this.replication.host.settings, 'remote_sync.forward_writes');
  }

  /** Cheap enough to ask for every call. */
  get areAny(): boolean {
    const { syncTasks, syncPatterns } = this.replication.host.state;
    return syncTasks.size > 0 || (syncPatterns.size > 0 && this.forwards);
  }

  forget(): void {
    this.known.clear();
  }

  /** Undefined if the write is for this server. */
  async of(given: string): Promise<Destination | undefined> {
    const { host } = this.replication;
    const name = resolveDateMath(given);
    const index = await this.writeIndexOf(name);
    const task = tasksIn(host.state).get(index ?? name);
    // The leader knows best where its alias points, which may have rolled over since the last cycle.
    if (task && (index !== undefined || task.uuid === undefined))
      return task.aliases.includes(name) ? { ...task, remoteIndex: name } : task;
    if (index !== undefined || !this.forwards) return undefined;
    // An index that a pattern would follow is made on the leader.
    for (const pattern of patternsIn(host.state).values()) {
      const remoteIndex = remoteNameOf(pattern, name);
      if (remoteIndex !== undefined) return { index: name, remote: pattern.remote, remoteIndex };
    }
    return undefined;
  }

  /** Undefined if the name stands for nothing. Only what exists is remembered. */
  private writeIndexOf(name: string): Promise<string | undefined> {
    const [known, now] = [this.known.get(name), performance.now()];
    if (known && now < known.until) return known.index;
    const index = this.findWriteIndex(name);
    this.known.set(name, { until: now + FRESH_MILLIS, index });
    index.then((found) => found ?? this.known.delete(name)).catch(() => this.known.delete(name));
    return index;
  }

  private async findWriteIndex(name: string): Promise<string | undefined> {
    const { indices } = this.replication;
    // The backend says what is wrong with such a name.
    if (/[*,]|^[-_+]|^$/.test(name)) return name;
    const found = await indices.named(name);
    return found.length <= 1 ? found.at(0)?.name : ((await indices.membersOf(name)).writeIndex ?? name);
  }
}

export function followsLeader(
  { index, remote, remoteIndex }: Destination,
  advice = 'write there, set [remote_sync.forward_writes], or use [stop_remote_sync]',
): ApiError {
  const reason = `index [${index}] blocked by: [FORBIDDEN/1000/index follows [${remoteIndex}] of the leader [${remote}]]; ${advice}`;
  return new ApiError('cluster_block_exception', reason, { status: 403 });
}
