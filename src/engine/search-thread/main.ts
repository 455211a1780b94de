import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { GraphMemory } from '../../index/nearest/graph-memory.ts';
import { checkpoint } from '../../runtime/checkpoint.ts';
import { JobBoard } from '../../runtime/job-board.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { Scheduler, type Running } from '../../runtime/scheduler.ts';
import { Channel } from '../../runtime/threads/channel.ts';
import { readSetting } from '../../settings/settings.ts';
import { PageCache } from '../../store/page-cache.ts';
import { ColdCounters } from '../cold/counters.ts';
import { memorySharesOf } from '../memory-shares.ts';
import {
  Counter,
  EXPRESS_THREAD,
  isRepeatable,
  type SearchThreadClient,
  type SearchThreadService,
  type ThreadData,
  type Ticketed,
} from '../protocol.ts';
import { openDictionaries } from '../vectors/dictionary-state.ts';
import { OpenViews } from './open-views.ts';
import { Searcher } from './searcher.ts';

/** How long a small query waits, at most, behind each slice of a large one. */
const SLICE_MILLIS = 2;

const {
  settings,
  thread,
  counters,
  coldCounters,
  queryMemory,
  jobBoard,
  graphTable,
  cache: sharedCache,
} = workerData as ThreadData;
const cache = new PageCache(sharedCache, thread);
const views: OpenViews = new OpenViews(cache, settings, {
  counters: new ColdCounters(coldCounters),
  read: (order) => channel.request('readCold', order).result,
});
const scheduler = new Scheduler({
  memory: queryMemory,
  thread,
  sliceMillis: SLICE_MILLIS,
  afterSlice: () => cache.unpinAll(),
  board: new JobBoard(jobBoard),
});
checkpoint.reached = () => scheduler.check();
const isExpress = thread === EXPRESS_THREAD && readSetting(settings, 'thread_pool.search.size') > 1;
const vectors = {
  dictionaries: openDictionaries(settings, cache),
  graphMemory: new GraphMemory(graphTable, cache, memorySharesOf(settings).pageCache),
};
const searcher: Searcher = new Searcher(views, settings, vectors, {
  idleCount: () => counters[Counter.IdleSearchThreads],
  delegate: (order) => channel.request('delegate', { ...order, ticket: scheduler.runningTicket }),
  findNeighbours: (call) => channel.request('findNeighbours', { ...call, ticket: scheduler.runningTicket }),
  lookUp: (address) => channel.request('lookUp', address).result,
  countLabels: (labels) => channel.notify('countLabels', labels),
});

function start<T>(order: Ticketed, create: (job: Job) => Task<T>): Running<T> {
  return scheduler.start(create, order.ticket, isExpress && isRepeatable(order));
}

const service: SearchThreadService = {
  addView: (view) => views.add(view),
  dropView: (id) => views.drop(id),
  setState: (state) => searcher.setState(state),
  read: (order) => start(order, (job) => searcher.read(order, job)),
  search: (order) => start(order, (job) => searcher.search(order, job)),
  scroll: (order) => start(order, (job) => searcher.scroll(order, job)),
  split: (call) => start(call, (job) => searcher.split(call, job)),
  searchPart: (order) => start(order, (job) => searcher.searchPart(order, job)),
  findNeighbours: (call) => start(call, (job) => searcher.findNeighbours(call, job)),
};

const channel = new Channel<SearchThreadClient>(parentPort as MessagePort, service);
