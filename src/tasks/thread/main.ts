import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { createMemoryPool } from '../../runtime/memory.ts';
import { Scheduler } from '../../runtime/scheduler.ts';
import { Channel, uncancellable } from '../../runtime/threads/channel.ts';
import type { TaskThreadService } from '../by-query/plan.ts';
import type { TaskThreadData } from '../by-query/task-thread.ts';
import { makeBatch } from './make-batch.ts';
import { parsePlan } from './parse-plan.ts';
import { shardCountsOf, tallyOf } from './read-replies.ts';

const SLICE_MILLIS = 10;

const { memoryLimit } = workerData as TaskThreadData;
const scheduler = new Scheduler({
  memory: createMemoryPool('tasks', memoryLimit, 1),
  thread: 0,
  sliceMillis: SLICE_MILLIS,
  afterSlice: () => undefined,
});

const service: TaskThreadService = {
  plan: (order) => scheduler.start((job) => parsePlan(order, job)),
  batch: (order) => scheduler.start((job) => makeBatch(order, job)),
  tally: (reply) => uncancellable(Promise.resolve(tallyOf(reply))),
  shardCounts: (reply) => uncancellable(Promise.resolve(shardCountsOf(reply))),
};

new Channel(parentPort as MessagePort, service);
