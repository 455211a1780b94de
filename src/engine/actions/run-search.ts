import type { Call } from '../../backend/backend.ts';
import type { SearchWork } from '../../backend/guard-host.ts';
import { ApiError } from '../../common/errors.ts';
import { Params } from '../../request/params.ts';
import { Flag } from '../../runtime/job-board.ts';
import type { Running } from '../../runtime/scheduler.ts';
import type { UnavailableIndex } from '../../search/search.ts';
import { readSetting } from '../../settings/settings.ts';
import { countSearch } from '../monitoring/counting.ts';
import { selectIndices, TO_SEARCH } from '../names/resolve.ts';
import type { AliasFilters, IndexView, ThreadCall, Ticketed } from '../protocol.ts';
import { shardCountsOf } from '../shard-counts.ts';
import type { EngineParts } from './engine-parts.ts';

/** The searches of one call, which all end if its client goes away. */
export class Searches implements SearchWork {
  readonly watch: Call['watch'];
  private readonly running = new Set<Running<unknown> & Ticketed>();
  private abandonment: ApiError | undefined;

  constructor(
    call: Pick<Call, 'onAbandoned' | 'watch'>,
    private readonly engine: EngineParts,
  ) {
    call.onAbandoned((reason = new ApiError('task_cancelled_exception', 'the client went away')) => {
      this.abandonment = reason;
      for (const running of this.running) running.cancel(reason);
    });
    this.watch = call.watch;
    this.watch?.follow(this);
  }

  memoryBytes(): number {
    let bytes = 0;
    for (const { ticket } of this.running) if (ticket) bytes += this.engine.searchPool.board.bytesOf(ticket);
    return bytes;
  }

  demote(): void {
    for (const { ticket } of this.running) if (ticket) this.engine.searchPool.board.raise(ticket, Flag.Demoted);
  }

  /** Returns the reply's body. Indices that have failed are reported in it, unless no other is left to search. */
  async run(call: ThreadCall): Promise<string> {
    const { engine } = this;
    const { views, unavailable, aliasFilters, refusal } = findUnlessHeld(call, engine);
    try {
      // Adding to a spread object takes microseconds, and each member is copied to the other thread.
      const { action, params, url, body } = call;
      const plain = { action, params, url, body, views: idsOf(views) };
      const search = engine.searchPool.search(
        (unavailable ?? aliasFilters) ? { ...plain, unavailable, aliasFilters } : plain,
      );
      const answer = await this.wait(countSearch(views, search));
      if (typeof answer === 'string') {
        if (refusal) throw refusal;
        return answer;
      }
      // Only the search thread reads the body, so only now is it known that the search has indices of its own.
      const hold = engine.pointsInTime.use(answer.id, answer.keepAliveMillis);
      const order = { ...call, body: answer.body, views: idsOf(hold.views), pointInTime: hold.state };
      return (await this.wait(countSearch(hold.views, engine.searchPool.search(order)))) as string;
    } catch (error) {
      const failure = failureBehind(error, views, engine);
      // The index is now known to have failed, and the others can be searched without it. A large body is gone.
      if (failure && typeof call.body === 'string') return this.run(call);
      throw failure ?? error;
    }
  }

  /** Fails the index of a file that turns out to be damaged. */
  async wait<T>(running: Running<T>): Promise<T> {
    this.running.add(running);
    if (this.watch?.isPooled) this.demote();
    if (this.abandonment) running.cancel(this.abandonment);
    try {
      return await running.result;
    } catch (error) {
      if (error instanceof ApiError && error.type === 'corrupt_index_exception') await this.engine.reportDamage(error);
      throw error;
    } finally {
      this.running.delete(running);
    }
  }
}

interface Found {
  readonly views: IndexView[];
  readonly unavailable: UnavailableIndex[] | undefined;
  readonly aliasFilters?: AliasFilters;
}

/** A search that names no index may have a point in time, and then what is wrong with other indices does not matter. */
function findUnlessHeld({ params, url }: ThreadCall, engine: EngineParts): Found & { refusal?: ApiError } {
  try {
    return findIndices(new Params(params, url), engine);
  } catch (error) {
    if (params.index !== undefined) throw error;
    return { views: [], unavailable: undefined, refusal: ApiError.from(error) };
  }
}

export function findIndices(params: Params, engine: EngineParts): Found {
  const { indices: found, aliasFilters } = selectIndices(params, engine.names, TO_SEARCH);
  if (asksOnlyForEmptyShards(params)) return { views: [], unavailable: undefined };
  const views = found.filter(({ failure }) => !failure);
  if (views.length === found.length) return { views, unavailable: undefined, aliasFilters };
  const unavailable = failuresOf(found);
  const allowsPartial =
    params.boolean('allow_partial_search_results') ??
    readSetting(engine.settings, 'search.default_allow_partial_results');
  if (views.length > 0 && allowsPartial) return { views, unavailable, aliasFilters };
  throw ApiError.fromData(unavailable[0].failure);
}

/** An index is reported as having its data in shard 0, and connectors that search shard by shard must get it once. */
function asksOnlyForEmptyShards(params: Params): boolean {
  const shards = /^_shards:([^|]*)/.exec(params.string('preference') ?? '')?.[1];
  return shards !== undefined && !shards.split(',').includes('0');
}

export function idsOf(views: readonly IndexView[]): number[] {
  return views.map(({ id }) => id);
}

/** The failure that one of the indices has come to over the file that `error` names. */
function failureBehind(error: unknown, searched: readonly IndexView[], { views }: EngineParts): ApiError | undefined {
  if (!(error instanceof ApiError) || error.details.file === undefined) return undefined;
  const failures = failuresOf(searched.flatMap(({ metadata }) => views.current.get(metadata.name) ?? []));
  const failed = failures.find(({ failure }) => failure.details.file === error.details.file);
  return failed && ApiError.fromData(failed.failure);
}

function failuresOf(views: readonly IndexView[]): UnavailableIndex[] {
  return views.flatMap(({ metadata: { name, settings }, failure }) =>
    failure ? [{ name, shards: shardCountsOf(settings).primaries, failure }] : [],
  );
}
