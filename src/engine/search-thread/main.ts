import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { ApiError } from '../../common/errors.ts';
import { Params } from '../../request/params.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { Scheduler, type Running } from '../../runtime/scheduler.ts';
import { parseCountRequest, parseSearchRequest } from '../../search/search-request.ts';
import { count, search, searchPart, type SearchHost } from '../../search/search.ts';
import { readSetting } from '../../settings/settings.ts';
import { PageCache } from '../../store/page-cache.ts';
import { INDEX_PARAMS } from '../index-names.ts';
import { HEAP_PER_BODY_BYTE, optionalJson } from '../threads/bodies.ts';
import { Channel } from '../threads/channel.ts';
import {
  Counter,
  type SearchOrder,
  type SearchThreadClient,
  type SearchThreadService,
  type ThreadData,
} from '../threads/protocol.ts';
import { OpenViews } from './open-views.ts';

/** How long a small query waits, at most, behind each slice of a large one. */
const SLICE_MILLIS = 2;
const SHARE_ABOVE_MILLIS = 3;

const { settings, thread, counters, queryMemory, cache: sharedCache } = workerData as ThreadData;
const cache = new PageCache(sharedCache, thread);
const views = new OpenViews(cache);
const scheduler = new Scheduler({
  memory: queryMemory,
  thread,
  sliceMillis: SLICE_MILLIS,
  afterSlice: () => cache.unpinAll(),
});
const limits = {
  maxClauses: readSetting(settings, 'indices.query.bool.max_clause_count'),
  maxBuckets: readSetting(settings, 'search.max_buckets'),
};

function* runSearch(order: SearchOrder, job: Job): Task<string> {
  job.charge(HEAP_PER_BODY_BYTE * order.body.length);
  const params = new Params(order.params, order.url);
  params.accept(...INDEX_PARAMS);
  const isCount = order.action === 'count';
  const request = (isCount ? parseCountRequest : parseSearchRequest)(optionalJson(order.body), params);
  const delegated: Running<unknown>[] = [];
  const host: SearchHost = {
    job,
    limits,
    unavailable: order.unavailable,
    shareAboveMillis: SHARE_ABOVE_MILLIS,
    idleThreads: () => counters[Counter.IdleSearchThreads],
    delegate(_request, part) {
      const running = channel.request('delegate', { views: order.views, request, part });
      delegated.push(running);
      return running.result;
    },
  };
  try {
    return yield* (isCount ? count : search)(
      request,
      order.views.map((id) => views.get(id)),
      host,
    );
  } catch (error) {
    for (const running of delegated) running.cancel(new ApiError('task_cancelled_exception', 'the search has failed'));
    throw error;
  }
}

const service: SearchThreadService = {
  addView: (view) => views.add(view),
  dropView: (id) => views.drop(id),
  search: (order) => scheduler.start((job) => runSearch(order, job)),
  searchPart: ({ request, views: ids, part }) =>
    scheduler.start((job) =>
      searchPart(
        request,
        ids.map((id) => views.get(id)),
        part,
        { job, limits },
      ),
    ),
};

const channel = new Channel<SearchThreadClient>(parentPort as MessagePort, service);
