import { performance } from 'node:perf_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createJobBoard, Flag, JobBoard, Reservation } from './job-board.ts';
import { DataMiss, waitFor } from './job.ts';
import { createMemoryPool } from './memory.ts';
import { Scheduler } from './scheduler.ts';

const NEVER = new Promise(() => undefined);
const cancelled = new Error('cancelled');
let board, clock, memory, scheduler, slices;

beforeEach(() => {
  clock = slices = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => clock);
  memory = createMemoryPool('test', 2 ** 24, 1, 2 ** 20);
  board = new JobBoard(createJobBoard(1));
  scheduler = new Scheduler({ board, memory, thread: 0, sliceMillis: 2, afterSlice: () => slices++ });
});
afterEach(() => vi.restoreAllMocks());

/** Work that takes this long on the test's clock. */
const work = (millis) => (job) => job.repeat(() => (clock++, --millis > 0));

async function turns(count) {
  for (let turn = 0; turn < count; turn++) await nextTurn();
}

describe('the scheduler', () => {
  it('lets a young task pass old ones', async () => {
    const old = Array.from({ length: 10 }, () => scheduler.start(work(200)).result);
    await turns(200);
    const started = clock;
    await scheduler.start(work(20)).result;
    expect(clock - started).toBeLessThan(30);
    await Promise.all(old);
    expect(slices).toBe((10 * 200 + 20) / 2);
  });

  it('finishes an old task while young ones keep coming', async () => {
    let isDone = false;
    void scheduler.start(work(40)).result.then(() => (isDone = true));
    await turns(10);
    const young = [];
    for (let turn = 0; turn < 1000 && !isDone; turn++) {
      if (young.length < slices / 3 + 2) young.push(scheduler.start(work(6)).result);
      await nextTurn();
    }
    expect(isDone).toBe(true);
    await Promise.all(young);
  });

  it.each(['ready', 'waiting', 'running', 'running, about to wait'])('cancels a task that is %s', async (state) => {
    let cleanedUp = false;
    const running = scheduler.start(function* (job) {
      try {
        job.charge(2 ** 20);
        yield;
        if (state.startsWith('running')) running.cancel(cancelled);
        for (;;) yield state.includes('wait') ? NEVER : undefined;
      } finally {
        yield;
        cleanedUp = true;
      }
    });
    expect(memory.grantsByThread[0]).toBeGreaterThan(0);
    if (!state.startsWith('running')) void turns(3).then(() => running.cancel(cancelled));
    await expect(running.result).rejects.toBe(cancelled);
    expect([cleanedUp, memory.grantsByThread[0]]).toEqual([true, 0]);
  });

  it('ignores the cancellation of a task that is done', async () => {
    const running = scheduler.start(work(1));
    running.cancel(cancelled);
    await turns(2);
    await expect(running.result).resolves.toBeUndefined();
    expect(slices).toBe(1);
  });

  it('does not wake a cancelled task for what it has stopped waiting for', async () => {
    let cleanUp;
    const running = scheduler.start(function* () {
      try {
        yield turns(4);
      } finally {
        cleanUp = yield* waitFor(turns(10).then(() => 'finished'));
      }
    });
    running.cancel(cancelled);
    await expect(running.result).rejects.toBe(cancelled);
    expect(cleanUp).toBe('finished');
  });

  it('frees the memory of a task that fails while it is being made', async () => {
    const failure = new Error('malformed');
    const running = scheduler.start((job) => {
      job.charge(2 ** 20);
      throw failure;
    });
    await expect(running.result).rejects.toBe(failure);
    running.cancel(cancelled);
    expect(memory.grantsByThread[0]).toBe(0);
  });

  it('repeats a step when its data arrives, and fails it when the data cannot be had', async () => {
    let attempts = 0;
    const failure = new Error('unreachable');
    const step = () => {
      throw new DataMiss(++attempts < 3 ? turns(2) : Promise.reject(failure));
    };
    await expect(scheduler.start((job) => job.once(step)).result).rejects.toBe(failure);
    expect(attempts).toBe(3);
  });
});

describe('with a job board', () => {
  it('gives a demoted task only a floor, however young it is', async () => {
    const used = [0, 0];
    const count = (i) => (job) => job.repeat(() => (clock++, used[i]++, true));
    const ordinary = scheduler.start(count(0), 1);
    await turns(50);
    const demoted = scheduler.start(count(1), 2);
    board.raise(2, Flag.Demoted);
    used.fill(0);
    await turns(80);
    expect(used[1] / (used[0] + used[1])).toBeCloseTo(1 / 8, 1);
    for (const task of [ordinary, demoted]) task.cancel(cancelled);
    await Promise.allSettled([ordinary.result, demoted.result]);
  });

  it('tells what all the tasks of a ticket hold, and keeps the last of the memory for small ones', async () => {
    const holding = (bytes) =>
      function* (job) {
        job.charge(bytes);
        yield NEVER;
      };
    const parts = [scheduler.start(holding(14 * 2 ** 20), 1), scheduler.start(holding(2 ** 19), 1)];
    expect(board.bytesOf(1)).toBe(14.5 * 2 ** 20);
    await expect(scheduler.start(holding(1.25 * 2 ** 20), 2).result).rejects.toThrow('Data too large');
    parts.push(scheduler.start(holding(2 ** 20), 1));
    expect(board.bytesOf(1)).toBe(15.5 * 2 ** 20);
    for (const part of parts) part.cancel(cancelled);
    await Promise.allSettled(parts.map(({ result }) => result));
    expect(board.bytesOf(1)).toBe(0);
  });

  it('sends long tasks away from a reserved thread, if they may move', async () => {
    board.reserve(0, Reservation.ForSmall);
    await scheduler.start(work(5), 1, true).result;
    await scheduler.start(work(50), 1, false).result;
    await expect(scheduler.start(work(50), 1, true).result).rejects.toMatchObject({ details: { moved: true } });
  });

  it('ends a cancelled task at a checkpoint, even if it catches that', async () => {
    board.raise(1, Flag.Cancelled);
    const stubborn = (job) => job.once(() => expect(() => scheduler.check()).toThrow());
    await expect(scheduler.start(stubborn, 1).result).rejects.toThrow('cancelled');
  });
});
