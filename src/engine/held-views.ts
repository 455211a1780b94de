import { randomBytes } from 'node:crypto';
import { formatMillis } from '../backend/human.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { countHold } from './monitoring/counting.ts';
import { isClosed } from './names/access.ts';
import type { IndexView } from './protocol.ts';
import type { Views } from './views.ts';

/** States of some indices that a client keeps between requests, with whatever else its kind of paging needs. */
export interface Hold<State> {
  readonly id: string;
  readonly views: readonly IndexView[];
  readonly createdAt: number;
  keepAliveMillis: number;
  timer: NodeJS.Timeout | undefined;
  state: State;
}

const LIMITS = {
  scroll: { open: 'search.max_open_scroll_context', keepAlive: 'search.max_keep_alive' },
  'point in time': { open: 'search.max_open_pit_context', keepAlive: 'point_in_time.max_keep_alive' },
} as const;

/** The open scrolls, or the open points in time. One ends when it is not used for a while, or one of its indices goes. */
export class HeldViews<State> {
  private readonly holds = new Map<string, Hold<State>>();

  constructor(
    private readonly kind: keyof typeof LIMITS,
    private readonly node: { readonly settings: Settings },
    private readonly views: Views,
  ) {
    views.watch(() => {
      const isGone = ({ metadata }: IndexView): boolean => {
        const current = views.current.get(metadata.name)?.metadata;
        return current?.uuid !== metadata.uuid || isClosed(current);
      };
      for (const hold of this.holds.values()) if (hold.views.some(isGone)) this.close(hold.id);
    });
  }

  all(): Hold<State>[] {
    return [...this.holds.values()];
  }

  open(views: readonly IndexView[], keepAliveMillis: number, state: State): Hold<State> {
    this.checkKeepAlive(keepAliveMillis);
    const setting = LIMITS[this.kind].open;
    const limit = readSetting(this.node.settings, setting);
    if (this.holds.size >= limit) {
      throw new ApiError(
        'rejected_execution_exception',
        `Trying to create too many ${this.kind} contexts. Must be less than or equal to: [${limit}]. ` +
          `This limit can be set by changing the [${setting}] setting.`,
      );
    }
    const hold = {
      id: randomBytes(24).toString('base64url'),
      views,
      createdAt: Date.now(),
      keepAliveMillis,
      timer: undefined,
      state,
    };
    this.views.retain(views.map(({ id }) => id));
    this.holds.set(hold.id, hold);
    return this.use(hold.id, keepAliveMillis);
  }

  /** Finds a hold and starts its time anew. */
  use(id: string, keepAliveMillis: number | undefined): Hold<State> {
    const hold = this.holds.get(id);
    if (!hold) {
      const cause = new ApiError('search_context_missing_exception', `No search context found for id [${id}]`);
      throw new ApiError('search_phase_execution_exception', 'all shards failed', { cause, status: cause.status });
    }
    if (keepAliveMillis !== undefined) hold.keepAliveMillis = this.checkKeepAlive(keepAliveMillis);
    clearTimeout(hold.timer);
    hold.timer = setTimeout(() => this.close(id), hold.keepAliveMillis).unref();
    return hold;
  }

  /** Returns whether it was open. */
  close(id: string): boolean {
    const hold = this.holds.get(id);
    if (!hold) return false;
    clearTimeout(hold.timer);
    this.holds.delete(id);
    countHold(this.kind, hold);
    this.views.release(hold.views.map((view) => view.id));
    return true;
  }

  closeAll(): void {
    for (const id of this.holds.keys()) this.close(id);
  }

  private checkKeepAlive(millis: number): number {
    const setting = LIMITS[this.kind].keepAlive;
    const longest = readSetting(this.node.settings, setting);
    if (millis < 0) throw illegalArgument(`Keep alive for request (${millis}ms) must not be negative`);
    if (millis <= longest) return millis;
    throw illegalArgument(
      `Keep alive for request (${formatMillis(millis)}) is too large. It must be less than (${formatMillis(longest)}). ` +
        `This limit can be set by changing the [${setting}] cluster level setting.`,
    );
  }
}
