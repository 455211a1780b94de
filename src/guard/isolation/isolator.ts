import type { Action } from '../../backend/actions.ts';
import type { Backend, Call, Reply } from '../../backend/backend.ts';
import type { Heap } from '../../backend/guard-host.ts';
import { ApiError } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { Roster } from '../../common/roster.ts';
import { formatBytes } from '../../common/units.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Visit } from '../visit.ts';
import { rulesOf } from './rules.ts';
import { chooseVictim } from './victim.ts';
import { WatchedSearch } from './watched-search.ts';

export const SEARCH_ACTIONS: ReadonlySet<Action> = new Set([
  'search',
  'msearch',
  'count',
  'scroll',
  'searchTemplate',
  'msearchTemplate',
  'explain',
  'validateQuery',
]);

const CHECK_MILLIS = 10;
/** What a cancelled search held takes a while to show as free. */
const HEAP_SETTLES_MILLIS = 1000;

/** Watches what searches cost, puts the large ones in a pool, and cancels them when a limit is passed. */
export class Isolator {
  readonly running = new Roster<WatchedSearch>();
  readonly pool = new Set<WatchedSearch>();
  readonly cancelled = { byPool: 0, byTime: 0, byHand: 0 };
  /** Oldest first. */
  private readonly records: JsonOutputObject[] = [];
  private rules = rulesOf({});
  private timer: NodeJS.Timeout | undefined;
  private heapSettlesAt = 0;

  constructor(
    private readonly heap: () => Heap,
    private readonly log: Logger,
  ) {}

  configure(settings: Settings): void {
    this.rules = rulesOf(settings);
    this.trimRecords();
  }

  run(call: Call, visit: Visit, backend: Backend): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const search = new WatchedSearch(call, visit, reject);
      search.place = this.running.add(search);
      this.timer ??= setInterval(() => this.check(), CHECK_MILLIS).unref();
      const { largeBytes, largeMillis, longestMillis } = this.rules;
      const answer = (): void => {
        const reply = backend.execute(search);
        const end = (): void => this.end(search);
        reply.then(end, end);
        reply.then(resolve, reject);
      };
      if (largeBytes > 0 && largeMillis > 0 && longestMillis > 0) return answer();
      // A threshold of nothing is passed before the search has begun.
      search.readBody().then(
        () => {
          this.check();
          if (search.place !== undefined) answer();
        },
        (error: Error) => {
          this.end(search);
          reject(error);
        },
      );
    });
  }

  cancelByHand(id: string, user: string | undefined): void {
    const search = this.running.all().find((each) => each.id === id);
    if (!search) throw new ApiError('resource_not_found_exception', `the search [${id}] is not running`);
    this.cancel(search, 'byHand', user === undefined ? 'cancelled by hand' : `cancelled by the user [${user}]`);
  }

  stats(isDetailed: boolean): JsonOutputObject {
    const { byPool, byTime, byHand } = this.cancelled;
    const describe = (search: WatchedSearch): JsonOutputObject => ({
      id: search.id,
      ...search.describe(),
      isolated: search.isPooled,
    });
    return {
      total_cancel: byPool + byTime + byHand,
      isolator_cancel: byPool,
      out_of_time_cancel: byTime,
      running_count: this.running.size,
      isolated_count: this.pool.size,
      isolated_memory_in_bytes: this.pooledBytes(),
      ...(isDetailed && { running: this.oldestFirst().map(describe), cancelled: this.records }),
    };
  }

  private oldestFirst(): WatchedSearch[] {
    return this.running.all().sort((a, b) => a.started - b.started);
  }

  private check(): void {
    const { largeBytes, largeMillis, longestMillis, mostPooled, isEnabled } = this.rules;
    const now = performance.now();
    for (const search of this.oldestFirst()) {
      search.measure();
      const millis = now - search.started;
      if (millis >= longestMillis) this.cancel(search, 'byTime', 'cancel cause by global time limit');
      else if (search.isPooled || (search.bytes < largeBytes && millis < largeMillis)) continue;
      else if (this.pool.size >= mostPooled)
        this.cancel(
          search,
          'byPool',
          `the isolation pool has [${mostPooled}] searches: see [search.isolator.count.limit]`,
        );
      else {
        this.pool.add(search);
        search.enterPool();
      }
    }
    if (isEnabled && this.pool.size > 0) this.freeMemory(now);
    if (this.running.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private freeMemory(now: number): void {
    const { poolShare, heapShare, strategy, slackShare } = this.rules;
    const { used, max } = this.heap();
    const cancelOne = (holder: string, bytes: number, share: number, setting: string): void => {
      const limit = `${formatBytes(share * max)}]: see [search.isolator.memory.${setting}.limit`;
      const holders = [...this.pool].filter((search) => search.bytes > 0);
      if (holders.length === 0) return;
      const victim = chooseVictim(holders, strategy, slackShare * max);
      this.cancel(victim, 'byPool', `${holder} holds [${formatBytes(bytes)}] of memory, which is more than [${limit}]`);
      this.heapSettlesAt = now + HEAP_SETTLES_MILLIS;
    };
    // A cluster tells what a search has allocated, some of which is free again.
    for (let bytes; (bytes = Math.min(this.pooledBytes(), used)) > poolShare * max;)
      cancelOne('the isolation pool', bytes, poolShare, 'pool');
    if (used > heapShare * max && now >= this.heapSettlesAt) cancelOne('the heap', used, heapShare, 'heap');
  }

  private pooledBytes(): number {
    let sum = 0;
    for (const { bytes } of this.pool) sum += bytes;
    return sum;
  }

  private cancel(search: WatchedSearch, cause: keyof Isolator['cancelled'], reason: string): void {
    const record = { time: new Date().toISOString(), reason, ...search.describe() };
    this.cancelled[cause]++;
    this.records.push(record);
    this.trimRecords();
    this.log.warn({ search: record }, 'a search was cancelled');
    this.end(search);
    search.cancel(new ApiError('task_cancelled_exception', `cancelled task with reason: ${reason}`));
  }

  private trimRecords(): void {
    this.records.splice(0, this.records.length - this.rules.mostRecords);
  }

  private end(search: WatchedSearch): void {
    if (search.place === undefined) return;
    this.running.remove(search.place);
    search.place = undefined;
    if (search.isPooled) this.pool.delete(search);
    if (performance.now() - search.started >= this.rules.slowMillis)
      this.log.warn({ search: search.describe() }, 'a search was slow');
  }
}
