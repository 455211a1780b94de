import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { GraphMemory } from '../../index/nearest/graph-memory.ts';
import { Scheduler } from '../../runtime/scheduler.ts';
import { Channel } from '../../runtime/threads/channel.ts';
import { PageCache } from '../../store/page-cache.ts';
import { memorySharesOf } from '../memory-shares.ts';
import { Counter, type SearchThreadClient, type SearchThreadService, type ThreadData } from '../protocol.ts';
import { openDictionaries } from '../vectors/dictionary-state.ts';
import { OpenViews } from './open-views.ts';
import { Searcher } from './searcher.ts';

/** How long a small query waits, at most, behind each slice of a large one. */
const SLICE_MILLIS = 2;

const { settings, thread, counters, queryMemory, graphTable, cache: sharedCache } = workerData as ThreadData;
const cache = new PageCache(sharedCache, thread);
const views = new OpenViews(cache);
const scheduler = new Scheduler({
  memory: queryMemory,
  thread,
  sliceMillis: SLICE_MILLIS,
  afterSlice: () => cache.unpinAll(),
});
const vectors = {
  dictionaries: openDictionaries(settings, cache),
  graphMemory: new GraphMemory(graphTable, cache, memorySharesOf(settings).pageCache),
};
const searcher: Searcher = new Searcher(views, settings, vectors, {
  idleCount: () => counters[Counter.IdleSearchThreads],
  delegate: (order) => channel.request('delegate', order),
  findNeighbours: (call) => channel.request('findNeighbours', call),
  lookUp: (address) => channel.request('lookUp', address).result,
  countLabels: (labels) => channel.notify('countLabels', labels),
});

const service: SearchThreadService = {
  addView: (view) => views.add(view),
  dropView: (id) => views.drop(id),
  setState: (state) => searcher.setState(state),
  read: (order) => scheduler.start((job) => searcher.read(order, job)),
  search: (order) => scheduler.start((job) => searcher.search(order, job)),
  scroll: (order) => scheduler.start((job) => searcher.scroll(order, job)),
  split: (call) => scheduler.start((job) => searcher.split(call, job)),
  searchPart: (order) => scheduler.start((job) => searcher.searchPart(order, job)),
  findNeighbours: (call) => scheduler.start((job) => searcher.findNeighbours(call, job)),
};

const channel = new Channel<SearchThreadClient>(parentPort as MessagePort, service);
