import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { createKernelMemory, instantiateKernels } from '../codec/kernels.ts';
import { createPageCache, PageCache } from './page-cache.ts';
import { PAGE_SIZE } from './page-format.ts';

/** Threads' views of a page table with few frames. Each page holds its file and number. */
function smallTable(frameCount, threadCount) {
  const start = 4096;
  const memory = createKernelMemory((frameCount + 8) * PAGE_SIZE);
  const view = new DataView(memory.buffer);
  return Array.from({ length: threadCount }, (_, thread) => {
    const kernels = instantiateKernels(memory);
    kernels.attachPageTable(start, frameCount, threadCount, thread);
    kernels.unpinAll();
    const load = (file, page) => {
      const address = kernels.claimFrame();
      if (address === 0) return 0;
      view.setInt32(address, file * 1e6 + page);
      kernels.publishFrame(file, page);
      return address;
    };
    const setGeneration = (generation) => view.setUint32(start + 64 * (thread + 1), generation, true);
    return { ...kernels, load, setGeneration, contentOf: (address) => view.getInt32(address) };
  });
}

describe('the page cache', () => {
  it('serves many times its size from the same frames, and keeps the last 256 pages in place', () => {
    const [thread] = smallTable(544, 1);
    const addresses = [];
    for (let page = 0; page < 10_000; page++) {
      addresses.push(thread.load(1, page));
      if (page >= 256) expect(thread.contentOf(addresses[page - 256])).toBe(1e6 + page - 256);
    }
    expect(new Set(addresses).size).toBe(544);
    expect(thread.pinPage(1, 0)).toBe(0);
    expect(thread.pinPage(1, 9999)).toBe(addresses[9999]);
  });

  it('keeps a page that is in use through a scan', () => {
    const [thread] = smallTable(16, 1);
    const address = thread.load(1, 0);
    for (let page = 0; page < 200; page++) {
      thread.unpinAll();
      if (page % 4 === 0) expect(thread.pinPage(1, 0)).toBe(address);
      thread.load(2, page);
    }
  });

  it('evicts no page that another thread has pinned, until that thread is released', () => {
    const [holder, other] = smallTable(4, 2);
    for (let page = 0; page < 4; page++) holder.load(1, page);
    expect(other.load(2, 0)).toBe(0);
    other.releaseThread(0);
    expect(other.load(2, 0)).not.toBe(0);
  });

  it.each([-6, -5])('keeps pins, and only pins, when a count of generations at %d runs out', (generation) => {
    const [holder, other] = smallTable(2, 2);
    holder.setGeneration(2 ** 32 + generation);
    for (let page = 0; page < 8; page++) {
      holder.unpinAll();
      const address = holder.load(1, page);
      for (let scanned = 0; scanned < 4; scanned++) {
        expect(other.load(2, 4 * page + scanned)).not.toBe(0);
        other.unpinAll();
      }
      expect(holder.contentOf(address)).toBe(1e6 + page);
    }
  });

  it('reuses the frames of a dropped file first, except one that is pinned', () => {
    const [thread] = smallTable(16, 1);
    const dropped = [0, 1, 2].map((page) => thread.load(1, page));
    const kept = thread.load(2, 0);
    thread.unpinAll();
    thread.pinPage(1, 2);
    thread.dropPages(1, 0, 3);
    expect([thread.pinPage(1, 0), thread.pinPage(1, 1), thread.pinPage(2, 0)]).toEqual([0, 0, kept]);
    expect(new Set([thread.load(3, 0), thread.load(3, 1)])).toEqual(new Set(dropped.slice(0, 2)));
    expect(thread.contentOf(dropped[2])).toBe(1e6 + 2);
  });

  it('shows threads that read, evict and drop at once only the pages that they asked for', async () => {
    const contents = `
      import { parentPort, workerData } from 'node:worker_threads';
      import { Random } from '../../test/support/random.ts';
      import { PageCache } from './page-cache.ts';
      const { shared, thread, arrived, threadCount } = workerData;
      const { kernels, view } = new PageCache(shared, thread).arenaFor(0);
      const random = new Random('stress', thread);
      const counts = { hits: 0, loads: 0, wrong: 0 };
      const held = [];
      Atomics.add(arrived, 0, 1);
      while (Atomics.load(arrived, 0) < threadCount) Atomics.wait(arrived, 1, 0, 1);
      for (let step = 0; step < 400000; step++) {
        const file = random.int(1, 3), page = random.int(0, 1500), mark = file * 1e6 + page;
        let address = kernels.pinPage(file, page);
        counts[address ? 'hits' : 'loads']++;
        if (!address) {
          address = kernels.claimFrame();
          view.setInt32(address, mark);
          kernels.publishFrame(file, page);
        }
        if (view.getInt32(address) !== mark) counts.wrong++;
        if (held.push([address, mark]) < 256) continue;
        for (const [address, mark] of held.splice(0)) if (view.getInt32(address) !== mark) counts.wrong++;
        if (random.chance(0.5)) kernels.unpinAll();
        if (random.chance(0.02)) kernels.dropPages(file, 0, 1501);
      }
      parentPort.postMessage(counts);`;
    const [{ text }] = buildSync({
      stdin: { contents, resolveDir: import.meta.dirname },
      define: { 'import.meta.url': JSON.stringify(import.meta.url) },
      bundle: true,
      platform: 'node',
      write: false,
    }).outputFiles;
    const threadCount = 3;
    const shared = createPageCache(0, threadCount);
    const arrived = new Int32Array(new SharedArrayBuffer(8));
    const results = await Promise.all(
      Array.from({ length: threadCount }, (_, thread) =>
        once(new Worker(text, { eval: true, workerData: { shared, thread, arrived, threadCount } }), 'message'),
      ),
    );
    for (const [{ hits, loads, wrong }] of results) {
      expect(wrong).toBe(0);
      expect(Math.min(hits, loads)).toBeGreaterThan(10_000);
    }
    expect(new PageCache(shared, 0).arenaFor(0).kernels.claimFrame()).not.toBe(0);
  });
});
