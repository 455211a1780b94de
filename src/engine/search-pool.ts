import { EMPTY_STATE, type NodeState } from '../backend/node-state.ts';
import { ApiError } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { Flag, JobBoard, Reservation } from '../runtime/job-board.ts';
import { moved, type Running } from '../runtime/scheduler.ts';
import { uncancellable, type Channel } from '../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../runtime/threads/spawn.ts';
import type { DocumentAddress } from '../search/plan/plan.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { LabelCounts } from './monitoring/label-counts.ts';
import {
  Counter,
  EXPRESS_THREAD,
  isRepeatable,
  type IndexView,
  type PointInTimeWanted,
  type ReadOrder,
  type ScrollOrder,
  type ScrollPage,
  type SearchOrder,
  type SearchThreadClient,
  type SearchThreadService,
  type SharedState,
  type ThreadCall,
  type ThreadReply,
  type Ticketed,
} from './protocol.ts';
import { ThreadWatch } from './thread-watch.ts';
import { Tickets } from './tickets.ts';
import type { Views } from './views.ts';

export interface SearchPoolHost {
  readonly shared: SharedState;
  readonly views: Views;
  readonly log: Logger;
  settings(): Settings;
  /** Lets go of the pages that a dead thread had pinned. */
  releasePins(thread: number): void;
  lookUp(address: DocumentAddress): Promise<string | undefined>;
  readCold: SearchThreadClient['readCold'];
}

/** Its ticket is its own until it has ended. */
export interface PoolRun<T> extends Running<T> {
  readonly ticket: number;
}

interface SearchThread extends Thread<SearchThreadService> {
  readonly watch: ThreadWatch;
}

type Order = Ticketed & { readonly views?: readonly number[] };
type Send<T> = (channel: Channel<SearchThreadService>) => Running<T>;

const WATCH_MILLIS = 50;
const EXPRESS_SLOT = EXPRESS_THREAD - 1;
/** Outweighs any number of requests. */
const STALLED = 2 ** 20;
/** So many searches queue on the express thread in a storm before the others get any. */
const STORM_LOAD = 16;
const LINGER_MILLIS = 1000;

/** The search threads. Each starts when it is first needed, so an idle server pays for one at most, and a dead one is replaced. */
export class SearchPool {
  readonly labels = new LabelCounts();
  readonly board: JobBoard;
  private readonly tickets: Tickets;
  private readonly threads: (SearchThread | undefined)[];
  private watchTimer: NodeJS.Timeout | undefined;
  private isStormy = false;
  private stormSeenAt = -Infinity;
  private state = EMPTY_STATE;
  private isClosed = false;

  constructor(private readonly host: SearchPoolHost) {
    this.threads = new Array<undefined>(readSetting(host.shared.settings, 'thread_pool.search.size')).fill(undefined);
    this.board = new JobBoard(host.shared.jobBoard);
    this.tickets = new Tickets(this.board);
  }

  scroll(order: ScrollOrder): PoolRun<ScrollPage> {
    return this.run(order, (channel) => channel.request('scroll', order));
  }

  split(call: ThreadCall): PoolRun<ThreadCall[]> {
    return this.run(call, (channel) => channel.request('split', call));
  }

  search(order: SearchOrder): PoolRun<string | PointInTimeWanted> {
    return this.run(order, (channel) => channel.request('search', order));
  }

  read(order: ReadOrder): PoolRun<ThreadReply> {
    return this.run(order, (channel) => channel.request('read', order));
  }

  setState(state: NodeState): void {
    this.state = state;
    for (const thread of this.threads) thread?.channel.notify('setState', state);
  }

  /** Those of the threads that have started. */
  channels(): Channel<SearchThreadService>[] {
    return this.threads.flatMap((thread) => thread?.channel ?? []);
  }

  addView(view: IndexView): void {
    for (const thread of this.threads) thread?.channel.notify('addView', view);
    // Once there is something to search, the first search should not have to wait for a thread.
    if (!this.threads[0] && !this.isClosed) this.spawn(0);
  }

  dropView(id: number): void {
    for (const thread of this.threads) thread?.channel.notify('dropView', id);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.threads.flatMap((thread) => thread?.stop() ?? []));
  }

  /** A part of a search has that search's ticket. */
  private run<T>(order: Order, send: Send<T>, sharedTicket?: number): PoolRun<T> {
    const { board, tickets } = this;
    const { views } = this.host;
    const { views: viewIds = [] } = order;
    const channel = this.leastBusy(this.isStormy && sharedTicket !== undefined);
    const ticket = (order.ticket = sharedTicket ? tickets.share(sharedTicket) : tickets.take());
    views.retain(viewIds);
    let running = this.sendTo(channel, send);
    let cancellation: Error | undefined;
    let hasEnded = false;
    const finish = (): void => {
      hasEnded = true;
      tickets.release(ticket);
      views.release(viewIds);
      this.countIdle(undefined);
    };
    const succeed = (value: T): T => {
      finish();
      return value;
    };
    const fail = (error: unknown): Promise<T> => {
      if (error instanceof ApiError && error.details.moved && !cancellation && !this.isClosed && isRepeatable(order))
        return (running = this.sendTo(this.leastBusy(true), send)).result.then(succeed, fail);
      if (!sharedTicket) board.raise(ticket, Flag.Cancelled);
      finish();
      throw cancellation ?? error;
    };
    const cancel = (reason: Error): void => {
      if (hasEnded) return;
      if (!sharedTicket) board.raise(ticket, Flag.Cancelled);
      running.cancel((cancellation ??= reason));
    };
    return { ticket, result: running.result.then(succeed, fail), cancel };
  }

  private sendTo<T>(channel: Channel<SearchThreadService>, send: Send<T>): Running<T> {
    // The thread may look at the count as soon as it has the request, so the request is counted first.
    this.countIdle(channel);
    this.watchTimer ??= setInterval(() => this.watchThreads(), WATCH_MILLIS).unref();
    return send(channel);
  }

  /** Among equals the first is chosen, whose code and data are warmest. */
  private leastBusy(isLong: boolean): Channel<SearchThreadService> {
    // A thread that started now would never be stopped, and would keep the process from ending.
    if (this.isClosed) throw serverStopping();
    let best = isLong && this.threads.length > 1 ? EXPRESS_SLOT + 1 : EXPRESS_SLOT;
    for (let slot = best + 1; slot < this.threads.length && this.loadOf(best) > 0; slot++) {
      if (this.loadOf(slot) < this.loadOf(best)) best = slot;
    }
    return (this.threads[best] ?? this.spawn(best)).channel;
  }

  private loadOf(slot: number): number {
    const thread = this.threads[slot];
    const load = thread?.channel.load ?? 0;
    if (load > 0 && thread?.watch.isStalled) return load + STALLED;
    return this.isStormy && slot !== EXPRESS_SLOT ? load + STORM_LOAD : load;
  }

  private watchThreads(): void {
    const { threads, tickets } = this;
    const now = performance.now();
    const patience = readSetting(this.host.settings(), 'search.isolator.thread.timeout');
    for (const thread of threads) if ((thread?.watch.look(now) ?? -1) >= patience) thread?.kill(moved());

    // A storm is when long searches would fill every thread, with its garbage collections, while small ones come.
    if (threads.length > 1 && tickets.countLongRunning(now) >= threads.length) this.stormSeenAt = now;
    const isBusy = this.channels().some(({ load }) => load > 0);
    const hasSmall = now - tickets.smallEndedAt < LINGER_MILLIS;
    this.isStormy = isBusy && hasSmall && now - this.stormSeenAt < LINGER_MILLIS;
    this.board.reserve(
      EXPRESS_THREAD,
      this.isStormy ? Reservation.ForSmall : hasSmall ? Reservation.ForYielding : Reservation.None,
    );
    if (isBusy) return;
    clearInterval(this.watchTimer);
    this.watchTimer = undefined;
  }

  private countIdle(taken: Channel<SearchThreadService> | undefined): void {
    let idle = 0;
    for (const thread of this.threads) if (!thread || (thread.channel.load === 0 && thread.channel !== taken)) idle++;
    this.host.shared.counters[Counter.IdleSearchThreads] = this.isStormy ? 0 : idle;
  }

  private spawn(slot: number): SearchThread {
    const { shared, views, log } = this.host;
    const number = slot + 1;
    const service: SearchThreadClient = {
      delegate: (order) => this.run(order, (channel) => channel.request('searchPart', order), order.ticket),
      findNeighbours: (call) => this.run(call, (channel) => channel.request('findNeighbours', call), call.ticket),
      countLabels: (labels) => this.labels.add(labels, views),
      readCold: this.host.readCold,
      lookUp: (address) => uncancellable(this.host.lookUp(address)),
    };
    const thread = spawnThread<SearchThreadService>({
      name: 'search-thread',
      data: { ...shared, thread: number },
      service,
      onDeath: ({ message: reason }) => {
        log.error({ reason }, 'a search thread died and will be replaced');
        this.threads[slot] = undefined;
        this.host.releasePins(number);
        Atomics.store(shared.queryMemory.grantsByThread, number, 0);
      },
    });
    thread.channel.notify('setState', this.state);
    for (const view of views.all()) thread.channel.notify('addView', view);
    return (this.threads[slot] = { ...thread, watch: new ThreadWatch(this.board, number) });
  }
}
