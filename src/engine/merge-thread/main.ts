import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { trainCentroids, writeDictionary } from '../../index/dictionary/dictionary-jobs.ts';
import { runMergeOrder } from '../../index/merge/merge-jobs.ts';
import type { Task } from '../../runtime/job.ts';
import { createMemoryPool } from '../../runtime/memory.ts';
import { Scheduler } from '../../runtime/scheduler.ts';
import { Channel } from '../../runtime/threads/channel.ts';
import { createPageCache, PageCache } from '../../store/page-cache.ts';
import type { MergeThreadService } from '../protocol.ts';

/** Merges read each page once, so they need little more than the pages that they have open. */
const CACHE_BYTES = 16 * 1024 * 1024;
const SLICE_MILLIS = 20;
/** Each holds memory and open files, and taking turns with more would finish none sooner. */
const MOST_AT_ONCE = 4;

const cache = new PageCache(createPageCache(CACHE_BYTES, 1), 0);
const memory = createMemoryPool('merge', (workerData as { memoryLimit: number }).memoryLimit, 1);
const scheduler = new Scheduler({ memory, thread: 0, sliceMillis: SLICE_MILLIS, afterSlice: () => cache.unpinAll() });

let runningCount = 0;
const waiting: (() => void)[] = [];

function* inTurn<T>(task: Task<T>): Task<T> {
  while (runningCount >= MOST_AT_ONCE) yield new Promise<void>((resolve) => waiting.push(resolve));
  runningCount++;
  try {
    return yield* task;
  } finally {
    runningCount--;
    for (const wake of waiting.splice(0)) wake();
  }
}

const service: MergeThreadService = {
  merge: (order) => scheduler.start((job) => inTurn(runMergeOrder(order, cache, job))),
  writeDictionary: (order) => scheduler.start((job) => inTurn(writeDictionary(order, cache, job))),
  trainCentroids: (order) => scheduler.start((job) => inTurn(trainCentroids(order, cache, job))),
};

new Channel(parentPort as MessagePort, service);
