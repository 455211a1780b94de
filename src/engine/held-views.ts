import { randomBytes } from 'node:crypto';
import { ApiError, illegalArgument } from '../common/errors.ts';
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

const LONGEST_KEEP_ALIVE_MILLIS = 24 * 3_600_000;

/** The open scrolls, or the open points in time. One ends when it is not used for a while, or one of its indices goes. */
export class HeldViews<State> {
  private readonly holds = new Map<string, Hold<State>>();

  constructor(
    private readonly kind: string,
    private readonly limit: number,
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
    checkKeepAlive(keepAliveMillis);
    if (this.holds.size >= this.limit) {
      throw new ApiError(
        'rejected_execution_exception',
        `Trying to create too many ${this.kind} contexts. At most [${this.limit}] may be open.`,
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
    hold.keepAliveMillis = checkKeepAlive(keepAliveMillis ?? hold.keepAliveMillis);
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
    this.views.release(hold.views.map((view) => view.id));
    return true;
  }

  closeAll(): void {
    for (const id of this.holds.keys()) this.close(id);
  }
}

function checkKeepAlive(millis: number): number {
  if (millis >= 0 && millis <= LONGEST_KEEP_ALIVE_MILLIS) return millis;
  throw illegalArgument(`Keep alive for request (${millis}ms) must be from 0 to 24h`);
}
