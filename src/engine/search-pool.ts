import { EMPTY_STATE, type NodeState } from '../backend/node-state.ts';
import type { Logger } from '../common/log.ts';
import type { Running } from '../runtime/scheduler.ts';
import { uncancellable, type Channel } from '../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../runtime/threads/spawn.ts';
import type { DocumentAddress } from '../search/plan/plan.ts';
import { readSetting } from '../settings/settings.ts';
import { LabelCounts } from './monitoring/label-counts.ts';
import {
  Counter,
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
} from './protocol.ts';
import type { Views } from './views.ts';

export interface SearchPoolHost {
  readonly shared: SharedState;
  readonly views: Views;
  readonly log: Logger;
  /** Lets go of the pages that a dead thread had pinned. */
  releasePins(thread: number): void;
  lookUp(address: DocumentAddress): Promise<string | undefined>;
}

/** The search threads. Each starts when it is first needed, so an idle server pays for one at most, and a dead one is replaced. */
export class SearchPool {
  readonly labels = new LabelCounts();
  private readonly threads: (Thread<SearchThreadService> | undefined)[];
  private state = EMPTY_STATE;
  private isClosed = false;

  constructor(private readonly host: SearchPoolHost) {
    this.threads = new Array<undefined>(readSetting(host.shared.settings, 'thread_pool.search.size')).fill(undefined);
  }

  scroll(order: ScrollOrder): Running<ScrollPage> {
    return this.run(order.views, (channel) => channel.request('scroll', order));
  }

  split(call: ThreadCall): Running<ThreadCall[]> {
    return this.run([], (channel) => channel.request('split', call));
  }

  search(order: SearchOrder): Running<string | PointInTimeWanted> {
    return this.run(order.views, (channel) => channel.request('search', order));
  }

  read(order: ReadOrder): Running<ThreadReply> {
    return this.run(order.views, (channel) => channel.request('read', order));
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

  private run<T>(viewIds: readonly number[], start: (channel: Channel<SearchThreadService>) => Running<T>): Running<T> {
    // A thread that started now would never be stopped, and would keep the process from ending.
    if (this.isClosed) throw serverStopping();
    const { views } = this.host;
    const channel = this.leastBusy();
    views.retain(viewIds);
    // The thread may look at the count as soon as it has the request, so the request is counted first.
    this.countIdle(channel);
    const running = start(channel);
    const finish = (): void => {
      views.release(viewIds);
      this.countIdle(undefined);
    };
    running.result.then(finish, finish);
    return running;
  }

  /** Among equals the first is chosen, whose code and data are warmest. */
  private leastBusy(): Channel<SearchThreadService> {
    let best = 0;
    for (let slot = 1; slot < this.threads.length && this.loadOf(best) > 0; slot++) {
      if (this.loadOf(slot) < this.loadOf(best)) best = slot;
    }
    return (this.threads[best] ?? this.spawn(best)).channel;
  }

  private loadOf(slot: number): number {
    return this.threads[slot]?.channel.load ?? 0;
  }

  private countIdle(taken: Channel<SearchThreadService> | undefined): void {
    let idle = 0;
    for (const thread of this.threads) if (!thread || (thread.channel.load === 0 && thread.channel !== taken)) idle++;
    this.host.shared.counters[Counter.IdleSearchThreads] = idle;
  }

  private spawn(slot: number): Thread<SearchThreadService> {
    const { shared, views, log } = this.host;
    const number = slot + 1;
    const service: SearchThreadClient = {
      delegate: (order) => this.run(order.views, (channel) => channel.request('searchPart', order)),
      findNeighbours: (call) => this.run(call.views, (channel) => channel.request('findNeighbours', call)),
      countLabels: (labels) => this.labels.add(labels, views),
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
    return (this.threads[slot] = thread);
  }
}
