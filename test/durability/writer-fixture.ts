import { copyFileSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { rangeOf } from '../../src/common/bytes.ts';
import { ApiError } from '../../src/common/errors.ts';
import { readCommit, writeCommit } from '../../src/index/manifest.ts';
import { Schema } from '../../src/index/mapping/schema.ts';
import { EMPTY_MAPPING } from '../../src/index/mapping/tree.ts';
import { runMergeOrder } from '../../src/index/merge/merge-jobs.ts';
import { readSource } from '../../src/index/stored-document.ts';
import { withSchema } from '../../src/index/stored-schema.ts';
import { IndexWriter } from '../../src/index/writer/index-writer.ts';
import { Job, runNow } from '../../src/runtime/job.ts';
import { SegmentOpener } from '../../src/segment/segment-opener.ts';
import { FolderStore } from '../../src/store/folder-store.ts';
import { createPageCache, PageCache } from '../../src/store/page-cache.ts';
import { tempFolder } from '../support/ballast.ts';
import { disk } from './faulty-disk.ts';

const cache = new PageCache(createPageCache(0, 1), 0);
/** Merges number their files by themselves, so they cannot share the cache. */
const mergeCache = new PageCache(createPageCache(0, 1), 0);
let lastKey = 0;

export const CLOSED = new ApiError('node_closed_exception', 'closed');

/** What writers and the catalog need. A merge waits until the test finishes it, or `finishesMerges` is set. */
export function testHost() {
  const ignore = () => undefined;
  const host = {
    cache,
    log: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    nextCacheKey: () => ++lastKey,
    merges: [],
    finishesMerges: false,
    background: { request: (_, order) => host.runMerge(order) },
    runMerge(order) {
      let settle;
      const result = new Promise((resolve, reject) => {
        settle = (reason) => {
          if (!host.merges.includes(finish)) return;
          host.merges.splice(host.merges.indexOf(finish), 1);
          try {
            if (reason) throw reason;
            resolve(runNow(runMergeOrder(order, mergeCache, new Job())));
          } catch (error) {
            reject(error);
          }
        };
      });
      const finish = () => settle();
      host.merges.push(finish);
      if (host.finishesMerges) setImmediate(finish);
      return { result, cancel: settle };
    },
  };
  return host;
}

/** An `IndexWriter` on this thread, with periodic refresh off. */
export class TestIndex {
  readonly host = testHost();
  readonly writer;
  snapshot;

  constructor(readonly folder) {
    this.writer = new IndexWriter(folder, readCommit(folder), {
      ...this.host,
      bufferLimit: 200_000,
      mergeMemory: 2 ** 28,
      onFailure: () => undefined,
      publish: (snapshot) => {
        this.snapshot?.release();
        this.snapshot = snapshot;
      },
    });
  }

  static async create(settings = {}) {
    const folder = tempFolder();
    const schema = new Schema(EMPTY_MAPPING, { 'index.refresh_interval': '-1', ...settings });
    const metadata = withSchema({ name: 'test', uuid: 'uuid' }, schema);
    await writeCommit(folder, { metadata, segments: [], nextSeqNo: 0, firstLog: 1 });
    return new TestIndex(folder);
  }

  /** Deletes if there is no source. */
  write(id, source?, condition?) {
    return this.writer.write({ id: rangeOf(id), isIdNew: false, source: source && rangeOf(source), condition });
  }

  /** Writes and logs, but does not sync. */
  put(id, source = '{"n":1}') {
    this.write(id, source);
    this.writer.endWrites();
  }

  get(id) {
    const found = this.writer.get(rangeOf(id));
    return found && { version: found.version, seqNo: found.seqNo, source: found.source.toString() };
  }

  /** What a search would see, as `[id, document]` in order of id. */
  searchable() {
    const opener = new SegmentOpener(new FolderStore(this.folder), cache);
    const found = [];
    for (const entry of this.snapshot.manifest.segments) {
      const segment = opener.open(entry, this.snapshot.cacheKeys);
      for (let doc = 0; doc < segment.docCount; doc++) {
        if (segment.deletions?.has(doc)) continue;
        const [version, seqNo] = ['_version', '_seq_no'].map((field) => segment.numberOf(field, doc));
        found.push([segment.keywordOf('_id', doc), { version, seqNo, source: readSource(segment, doc).toString() }]);
      }
    }
    opener.closeUnless(() => false);
    return found.sort(byId);
  }

  async close() {
    await this.writer.close(CLOSED);
    this.snapshot?.release();
    this.snapshot = undefined;
  }

  /** Opens what a power cut would leave now: of each file, only the bytes that were synced. */
  async afterPowerCut() {
    const copy = tempFolder();
    for (const name of readdirSync(this.folder)) {
      const [from, to] = [join(this.folder, name), join(copy, name)];
      copyFileSync(from, to);
      truncateSync(to, Math.min(statSync(to).size, disk.syncedBytes.get(from) ?? 0));
      disk.syncedBytes.set(to, statSync(to).size);
    }
    await this.close();
    return new TestIndex(copy);
  }
}

export function byId([a], [b]) {
  return a < b ? -1 : 1;
}

/** Whether a promise is still open after all that could run has had the chance. */
export async function isPending(promise) {
  let pending = true;
  const settle = () => (pending = false);
  promise.then(settle, settle);
  for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
  return pending;
}
