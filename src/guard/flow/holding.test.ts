import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Holding } from './holding.ts';

const MB = 1024 ** 2;

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Four requests of 2 MB come to a full heap of 100 MB, and never end once they run. */
function flooded(settings) {
  const heap = { used: 95 * MB, max: 100 * MB };
  const holding = new Holding(() => heap);
  holding.configure({ 'flowcontrol.memory.enabled': 'true', 'flowcontrol.memory.nudges_gc': 'false', ...settings });
  const counts = { running: 0, dropped: 0 };
  const call = { headers: { 'content-length': String(2 * MB) }, onAbandoned() {} };
  for (let i = 0; i < 4; i++)
    holding
      .run(
        call,
        () => counts.dropped++,
        () => new Promise(() => counts.running++),
      )
      .catch(() => {});
  return { heap, counts };
}

test.each([
  ['keep', { running: 0, dropped: 0 }],
  ['soft', { running: 4, dropped: 0 }],
  ['hard', { running: 0, dropped: 4 }],
])('%s applies once a request has been held for the longest time', async (strategy, after) => {
  const { counts } = flooded({ 'flowcontrol.holding.max_strategy': strategy, 'flowcontrol.holding.max': '15s' });
  await vi.advanceTimersByTimeAsync(14_900);
  expect(counts).toEqual({ running: 0, dropped: 0 });
  await vi.advanceTimersByTimeAsync(200);
  expect(counts).toEqual(after);
});

test('requests are released in steps', async () => {
  const { heap, counts } = flooded({ 'flowcontrol.memory.once_free_max': '4%' });
  heap.used = 0;
  for (const running of [2, 4]) {
    await vi.advanceTimersToNextTimerAsync();
    expect(counts.running).toBe(running);
  }
});

test.each([
  ['1.0', 3],
  ['3', 1],
])('with a factor of %s, %i fit in 6 MB', async (factor, running) => {
  const { heap, counts } = flooded({ 'flowcontrol.holding.in_flight_factor': factor });
  heap.used = 84 * MB;
  await vi.advanceTimersByTimeAsync(1000);
  expect(counts.running).toBe(running);
});
