import { performance } from 'node:perf_hooks';
import { settingsInForce } from '../../backend/cluster-settings.ts';
import { EMPTY_STATE, type NodeState } from '../../backend/node-state.ts';
import { ApiError, illegalArgument, unsupported, validationFailed } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { HEAP_PER_BODY_BYTE, optionalJson, packBody, requiredBody } from '../../request/bodies.ts';
import { splitMultiSearch } from '../../request/multi-search.ts';
import { Params } from '../../request/params.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { firstPage, nextPage, withTieBreaker } from '../../search/paging.ts';
import type { DocumentAddress, Helpers, Query, Surroundings } from '../../search/plan/plan.ts';
import { parseQuery } from '../../search/queries/parse-query.ts';
import { Planner } from '../../search/queries/planner.ts';
import type { PartResult, SearchLimits } from '../../search/search-part.ts';
import { parseCountRequest, parseSearchRequest, type SearchRequest } from '../../search/search-request.ts';
import { count, search, searchPart, type SearchHost, type UnavailableIndex } from '../../search/search.ts';
import type { SearchableIndex } from '../../search/searchable-index.ts';
import { findNeighbours, type NeighboursFound } from '../../search/vector/segment-searches.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { memorySharesOf } from '../memory-shares.ts';
import type { SearchLabels } from '../monitoring/label-counts.ts';
import { INDEX_PARAMS } from '../names/resolve.ts';
import type {
  AliasFilters,
  NeighboursCall,
  PartOrder,
  ReadOrder,
  ThreadReply,
  PointInTimeWanted,
  ScrollOrder,
  ScrollPage,
  SearchOrder,
  ThreadCall,
} from '../protocol.ts';
import { dictionariesIn } from '../vectors/dictionary-state.ts';
import { READ_ACTIONS } from './actions/read-actions.ts';
import { parseTemplateRequest } from './actions/render-template.ts';
import { resolveBoosts } from './index-boosts.ts';
import type { OpenViews } from './open-views.ts';
import { ThreadSurroundings } from './surroundings.ts';

const SHARE_ABOVE_MILLIS = 3;
const SPARE_SHARE = 1 / 8;

/** How a search thread reaches the others. */
export interface OtherThreads {
  idleCount(): number;
  delegate(order: PartOrder): Running<PartResult>;
  findNeighbours(call: NeighboursCall): Running<NeighboursFound>;
  lookUp(address: DocumentAddress): Promise<string | undefined>;
  countLabels(labels: SearchLabels): void;
}

/** Carries out the orders that a search thread gets. */
export class Searcher {
  private state = EMPTY_STATE;
  private limits!: SearchLimits;

  constructor(
    private readonly views: OpenViews,
    private readonly settings: Settings,
    private readonly vectors: NonNullable<Surroundings['vectors']>,
    private readonly others: OtherThreads,
  ) {
    this.setState(EMPTY_STATE);
  }

  setState(state: NodeState): void {
    const settings = settingsInForce(this.settings, (this.state = state));
    this.views.readers.settings = settings;
    this.vectors.dictionaries.update(dictionariesIn(state));
    this.vectors.graphMemory.configure(settings);
    this.limits = {
      maxClauses: readSetting(settings, 'indices.query.bool.max_clause_count'),
      maxBuckets: readSetting(settings, 'search.max_buckets'),
      spareBytes: SPARE_SHARE * memorySharesOf(settings).queries,
    };
  }

  *search(order: SearchOrder, job: Job): Task<string | PointInTimeWanted> {
    const parsed = parse(order, job, order.pointInTime ? order.pointInTime.aliasFilters : order.aliasFilters);
    if (parsed.pointInTime && !order.pointInTime) {
      if (order.params.index !== undefined) throw validationFailed('[indices] cannot be used with point in time');
      return { ...parsed.pointInTime, body: order.body };
    }
    const request = order.pointInTime?.breaksTies ? withTieBreaker(parsed) : parsed;
    if (order.action === 'count') return yield* this.hosted(count, request, order, job);
    return (yield* this.hosted(search, request, order, job)).text;
  }

  *scroll(order: ScrollOrder, job: Job): Task<ScrollPage> {
    const request =
      'request' in order ? order.request : firstPage(parse(order, job, order.aliasFilters), order.scrollId);
    const { text, total, last } = yield* this.hosted(search, request, order, job);
    return { text, next: nextPage(request, total, last) };
  }

  /** As in OpenSearch, one search that cannot be parsed fails the whole of an `_msearch`. */
  *split(call: ThreadCall, job: Job): Task<ThreadCall[]> {
    const calls: ThreadCall[] = [];
    for (const { params, body } of splitMultiSearch(requiredBody(call.body))) {
      const each = { ...call, params: { ...call.params, ...params }, body: packBody(body) };
      if (each.body.length === 0) throw illegalArgument(`search [${calls.length + 1}] of the msearch request is empty`);
      if (call.action === 'searchTemplate') parseTemplateRequest(each.body);
      else parse(each, job);
      calls.push(each);
      if (job.sliceIsOver()) yield;
    }
    return calls;
  }

  searchPart({ request, views, part }: PartOrder, job: Job): Task<PartResult> {
    const surroundings = this.surroundings(request.lookedUp, job);
    return searchPart(request, this.indicesOf(views), part, { job, limits: this.limits, surroundings });
  }

  findNeighbours({ views, order, lookedUp }: NeighboursCall, job: Job): Task<NeighboursFound> {
    const options = { ...this.limits, ...order, size: order.k, surroundings: this.surroundings(lookedUp, job) };
    return findNeighbours(order, new Planner(this.views.get(views[0]), job, options));
  }

  *read(order: ReadOrder, job: Job): Task<ThreadReply> {
    const run = READ_ACTIONS[order.action];
    if (!run) throw unsupported(`the action [${order.action}]`);
    const reply = run({
      params: paramsOf(order, job),
      body: order.body,
      indices: this.indicesOf(order.views),
      indexFilters: order.aliasFilters && parseAliasFilters(order.aliasFilters),
      plannerOptions: { ...this.limits, now: Date.now(), size: 10, surroundings: this.surroundings(new Map(), job) },
      state: this.state,
      job,
    });
    return 'status' in reply ? reply : yield* reply;
  }

  private surroundings(lookedUp: SearchRequest['lookedUp'], job: Job, helpers?: Helpers): Surroundings {
    return new ThreadSurroundings(this.state, this.views, lookedUp, this.others, job, this.vectors, helpers);
  }

  private *hosted<T>(
    run: (request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost) => Task<T>,
    request: SearchRequest,
    { views, unavailable }: { readonly views: readonly number[]; readonly unavailable?: readonly UnavailableIndex[] },
    job: Job,
  ): Task<T> {
    const { others, limits } = this;
    const indices = this.indicesOf(views);
    const delegated: Running<unknown>[] = [];
    const helpers: Helpers = {
      idleCount: () => others.idleCount(),
      findNeighbours: (index, order) => {
        const view = views[indices.indexOf(index)];
        const running = others.findNeighbours({ views: [view], order, lookedUp: request.lookedUp });
        delegated.push(running);
        return running.result;
      },
    };
    const host: SearchHost = {
      job,
      limits,
      surroundings: this.surroundings(request.lookedUp, job, helpers),
      unavailable,
      shareAboveMillis: SHARE_ABOVE_MILLIS,
      idleThreads: () => others.idleCount(),
      delegate(shared, part) {
        const running = others.delegate({ views, request: shared, part });
        delegated.push(running);
        return running.result;
      },
    };
    try {
      const { indexBoosts, statsGroups: groups, suggestions } = request;
      if (indexBoosts)
        request = { ...request, indexBoosts: resolveBoosts(indexBoosts, indices, this.views.names(this.state)) };
      const started = groups.length > 0 || suggestions ? performance.now() : undefined;
      const result = yield* run(request, indices, host);
      if (started !== undefined)
        others.countLabels({ views, groups, suggests: suggestions !== undefined, millis: performance.now() - started });
      return result;
    } catch (error) {
      for (const running of delegated)
        running.cancel(new ApiError('task_cancelled_exception', 'the search has failed'));
      throw error;
    }
  }

  private indicesOf(views: readonly number[]): SearchableIndex[] {
    return views.map((id) => this.views.get(id));
  }
}

function parse(call: ThreadCall, job: Job, aliasFilters?: AliasFilters): SearchRequest {
  const params = paramsOf(call, job);
  const request = (call.action === 'count' ? parseCountRequest : parseSearchRequest)(optionalJson(call.body), params);
  return aliasFilters ? { ...request, indexFilters: parseAliasFilters(aliasFilters) } : request;
}

function paramsOf(call: ThreadCall, job: Job): Params {
  job.charge(HEAP_PER_BODY_BYTE * call.body.length);
  const params = new Params(call.params, call.url);
  params.accept(...INDEX_PARAMS);
  return params;
}

function parseAliasFilters(filters: AliasFilters): Map<string, Query> {
  return new Map(
    [...filters].map(([index, texts]) => [
      index,
      parseQuery({ bool: { should: texts.map((text) => parseJson(text)) } }),
    ]),
  );
}
