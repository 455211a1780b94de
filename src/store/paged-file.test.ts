import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folder } from '../../test/support/index-fixture.ts';
import { Random } from '../../test/support/random.ts';
import { ByteReader } from '../codec/byte-reader.ts';
import { runNow } from '../runtime/job.ts';
import { createMemoryPool } from '../runtime/memory.ts';
import { Scheduler } from '../runtime/scheduler.ts';
import { FolderStore } from './folder-store.ts';
import { createPageCache, PageCache } from './page-cache.ts';
import { PAGE_SIZE } from './page-format.ts';
import { newFileStem, writePagedFile } from './paged-file-writer.ts';
import { PagedFile } from './paged-file.ts';

const random = new Random('paged files');
const cache = new PageCache(createPageCache(0, 1), 0);
const memory = createMemoryPool('test', 2 ** 20, 1);
const scheduler = new Scheduler({ memory, thread: 0, sliceMillis: 0, afterSlice: () => cache.unpinAll() });
const noise = Buffer.from(random.list(70_001, 70_001, () => random.int(0, 255)));
let nextKey = 1;

const open = (ref, store) => new PagedFile(ref, nextKey++, cache.arenaFor(0), store);

/** Writes records of these lengths, each compressible or not, and compressed or not. */
function writeFile(lengths, compresses = (_i) => random.chance(0.5)) {
  const records = lengths.map((length, i) => Buffer.alloc(length, i % 2 ? `record ${i}` : noise.subarray(i)));
  const write = function* (out) {
    yield;
    return records.map((record, i) => (out.compress(compresses(i)), out.append(record)));
  };
  const { ref } = runNow(writePagedFile(folder, `${newFileStem()}.test`, write));
  const holds = (file, i) => {
    const { bytes, position, end } = file.read(file.contents[i], lengths[i], new ByteReader());
    return records[i].equals(bytes.subarray(position, end));
  };
  return { ref, holds, stored: readFileSync(join(folder, ref.name)) };
}

const localStoreOf = (stored) => ({
  isLocal: true,
  readInto: (_name, offset, target) => stored.subarray(offset).copy(target),
});

function remoteStoreOf(stored) {
  const store = {
    isLocal: false,
    visit: 1,
    footerOf: () => undefined,
    countHit: () => undefined,
    requests: 0,
    failure: undefined,
    async read(_name, offset, length) {
      store.requests++;
      if (store.failure) throw store.failure;
      return stored.subarray(offset, offset + length);
    },
  };
  return store;
}

const inTask = (step) => scheduler.start((job) => job.once(step)).result;

describe('paged files', () => {
  it('give back records of any length, from a file larger than the cache', async () => {
    const lengths = random.list(700, 700, () =>
      random.pick([0, 1, 900, PAGE_SIZE - 1, PAGE_SIZE, PAGE_SIZE + 1, 70_000]),
    );
    const { ref, holds, stored } = writeFile(lengths);
    expect(ref.size).toBeLessThan(0.9 * lengths.reduce((sum, length) => sum + length));
    for (const file of [open(ref, new FolderStore(folder)), open(ref, remoteStoreOf(stored))]) {
      for (const i of random.shuffled([...lengths.keys(), ...lengths.keys()]))
        expect(await inTask(() => holds(file, i))).toBe(true);
      file.close();
    }
  });

  it('notice any damaged byte and any missing end, and name the file', () => {
    const { ref, holds, stored } = writeFile([60, 400, 30], (i) => i === 1);
    const readAll = (bytes) => {
      const file = open(ref, localStoreOf(bytes));
      return [0, 1, 2].every((i) => holds(file, i));
    };
    expect(readAll(stored)).toBe(true);
    for (let at = 0; at < stored.length; at++) {
      expect(() => readAll(stored.subarray(0, at))).toThrow(ref.name);
      for (const flipped of [0x01, 0x80, 0xff]) {
        const damaged = Buffer.from(stored);
        damaged[at] ^= flipped;
        expect(() => readAll(damaged), `byte ${at} of ${stored.length}`).toThrow(ref.name);
      }
    }
  });

  it('notice a page that is in the place of another, and a file that is gone', () => {
    const { ref, holds, stored } = writeFile([PAGE_SIZE, PAGE_SIZE], () => false);
    stored.copyWithin(0, ref.footerOffset / 2, ref.footerOffset);
    expect(() => holds(open(ref, localStoreOf(stored)), 0)).toThrow('checksum of page 0');
    expect(() => open({ ...ref, name: 'gone' }, new FolderStore(folder)).contents).toThrow('[gone] is damaged');
  });

  it('are removed if writing fails', () => {
    const failing = function* () {
      yield;
      throw new Error('no more');
    };
    expect(() => runNow(writePagedFile(folder, 'failed', failing))).toThrow('no more');
    expect(existsSync(join(folder, 'failed'))).toBe(false);
  });
});

describe('paged files on a remote store', () => {
  const lengths = Array(20).fill(PAGE_SIZE);

  it('ask once for the footer and once for a prefetched range, however many tasks read', async () => {
    const { ref, holds, stored } = writeFile(lengths);
    const store = remoteStoreOf(stored);
    const file = open(ref, store);
    const read = (i) => inTask(() => (file.prefetch(0, 20 * PAGE_SIZE), holds(file, i)));
    expect(await Promise.all([...lengths.keys()].map(read))).not.toContain(false);
    expect(store.requests).toBe(2);
  });

  it('read further and further ahead of a scan, and not ahead of scattered reads', async () => {
    const { ref, holds, stored } = writeFile(Array(340).fill(PAGE_SIZE));
    const store = remoteStoreOf(stored);
    const [scanned, probed] = [open(ref, store), open(ref, store)];
    for (let i = 0; i < 340; i++) expect(await inTask(() => holds(scanned, i))).toBe(true);
    expect(store.requests).toBe(1 + 5);
    for (const i of [7, 200, 90]) await inTask(() => holds(probed, i));
    expect(probed.arena.kernels.countCached(probed.cacheKey, 0, 340)).toBe(3);
  });

  it('read a record that is larger than the cache', async () => {
    const { ref, holds, stored } = writeFile([1200 * PAGE_SIZE], () => false);
    const file = open(ref, remoteStoreOf(stored));
    expect(await inTask(() => holds(file, 0))).toBe(true);
  });

  it('pass a failure to the task that waits, and try again for the next', async () => {
    const { ref, holds, stored } = writeFile(lengths);
    const store = remoteStoreOf(stored);
    const file = open(ref, store);
    for (const i of [0, 1]) {
      store.failure = new Error('unreachable');
      await expect(inTask(() => holds(file, i))).rejects.toBe(store.failure);
      store.failure = undefined;
      expect(await inTask(() => holds(file, i))).toBe(true);
    }
    stored[ref.footerOffset - 9] ^= 1;
    await expect(inTask(() => holds(file, 19))).rejects.toThrow(ref.name);
  });
});
