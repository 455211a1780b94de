import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { rangeOf } from '../../src/common/bytes.ts';
import { WriteBuffer } from '../../src/index/buffer/write-buffer.ts';
import { DocumentParser } from '../../src/index/mapping/document-parser.ts';
import { parseMapping } from '../../src/index/mapping/parse-mapping.ts';
import { Schema } from '../../src/index/mapping/schema.ts';
import { parseJson } from '../../src/json/parse.ts';
import { stringifyJson } from '../../src/json/stringify.ts';
import { Params } from '../../src/request/params.ts';
import { Job, runNow } from '../../src/runtime/job.ts';
import { parseSearchRequest } from '../../src/search/search-request.ts';
import { search, searchPart } from '../../src/search/search.ts';
import { DocBits, writeDeletions } from '../../src/segment/deletions.ts';
import { segmentAsInput } from '../../src/segment/segment-input.ts';
import { Segment } from '../../src/segment/segment.ts';
import { mergeSorted } from '../../src/segment/sorted-order.ts';
import { writeSegment } from '../../src/segment/write-segment.ts';
import { parseIndexSettings } from '../../src/settings/index-settings.ts';
import { FolderStore } from '../../src/store/folder-store.ts';
import { createPageCache, PageCache } from '../../src/store/page-cache.ts';
import { newFileStem } from '../../src/store/paged-file-writer.ts';
import { PagedFile } from '../../src/store/paged-file.ts';

// Indices built and searched on the test's own thread, with no engine around them.

export const folder = mkdtempSync(join(tmpdir(), 'ballast-test-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const cache = new PageCache(createPageCache(64 * 1024 * 1024, 1), 0);
let nextCacheKey = 1;

/** The folder as a store that has to be waited for, so that every first read of a page suspends its task. */
const remoteStore = {
  isLocal: false,
  visit: 1,
  footerOf: () => undefined,
  countHit: () => undefined,
  read: async ({ name }, offset, length) => readFileSync(join(folder, name)).subarray(offset, offset + length),
};

/** Opens a segment with nothing of it in the cache. */
export function openSegment(entry, { remote = false } = {}) {
  const store = remote ? remoteStore : new FolderStore(folder);
  return new Segment(entry, (file) => new PagedFile(file, nextCacheKey++, cache.arenaFor(0), store));
}

export function schemaOf(properties, settings = {}) {
  return new Schema(parseMapping(parseJson(stringifyJson({ properties }))), parseIndexSettings(settings));
}

/** Buffers documents, which are objects or JSON text. Their ids count up from `firstId`. */
export function bufferOf(schema, docs, firstId = 0) {
  const buffer = new WriteBuffer();
  const parser = new DocumentParser(schema);
  for (const [i, doc] of docs.entries()) {
    const bytes = Buffer.from(typeof doc === 'string' ? doc : stringifyJson(doc));
    const document = rangeOf(bytes);
    const id = rangeOf(String(firstId + i));
    buffer.begin(document);
    parser.parse(document, id, buffer, (_, scanner) => scanner.skipValue());
    buffer.accept(id, undefined, { version: 1, seqNo: firstId + i });
  }
  return buffer;
}

/** An index with one segment for each array of documents. Ids count from 0 across them. */
export function buildIndex({ properties, settings = {}, segments, isDeleted = (_id) => false, name = 'test' }) {
  const schema = schemaOf(properties, settings);
  let firstId = 0;
  const entries = segments
    .filter((docs) => docs.length > 0)
    .map((docs) => {
      const buffer = bufferOf(schema, docs, firstId);
      const order = buffer.flushOrder(schema.layout);
      const entry = runNow(writeSegment(folder, [buffer], order, new Job(), schema.layout));
      const bits = new DocBits(entry.docCount);
      const deleted = [...docs.keys()].filter((doc) => isDeleted(firstId + doc));
      for (const doc of deleted) bits.add(order.docMaps[0][doc]);
      firstId += docs.length;
      if (deleted.length === 0) return entry;
      return {
        ...entry,
        deletions: { file: runNow(writeDeletions(folder, `${newFileStem()}.del`, bits)), count: deleted.length },
      };
    });
  return { name, uuid: `${name}-uuid`, schema, segments: entries.map((entry) => openSegment(entry)) };
}

/** A sorted index with its segments merged into one. */
export async function mergedInOrder(index) {
  const { layout } = index.schema;
  const job = restlessJob();
  const inputs = index.segments.map((segment) => segmentAsInput(segment, job));
  const order = await runTask(
    mergeSorted(
      inputs,
      index.segments.map(({ deletions }) => deletions),
      layout.sortedBy,
      job,
    ),
  );
  return { ...index, segments: [openSegment(await runTask(writeSegment(folder, inputs, order, job, layout)))] };
}

/** The same index on a store that has to be waited for, with nothing cached. */
export function asRemote(index) {
  return { ...index, segments: index.segments.map(({ entry }) => openSegment(entry, { remote: true })) };
}

/** Runs a task, and at every break does what another task might: unpins pages and spoils the scratch space. */
export async function runTask(task) {
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    const { bytes, scratchAddress } = cache.arenaFor(0);
    cache.unpinAll();
    bytes.fill(0xab, scratchAddress, scratchAddress + 64 * 1024);
    if (step.value) await step.value;
  }
}

/** A job whose slices end at every chance. */
export function restlessJob(meter?) {
  return Object.assign(new Job(meter), { sliceEnd: 0 });
}

/** Searches as the engine would, with `idleThreads` others to share large searches with. Returns the parsed reply. */
export async function searchIn(
  indices,
  body,
  { params = {}, job = restlessJob(), idleThreads = 0, maxBuckets = 65_535 } = {},
) {
  const all = [indices].flat();
  const limits = { maxClauses: 1024, maxBuckets };
  const request = parseSearchRequest(parseJson(stringifyJson(body)), new Params(params, '/_search'));
  const delegate = async (sent, part) =>
    structuredClone(await runTask(searchPart(structuredClone(sent), all, part, { job: restlessJob(), limits })));
  const host = { job, limits, shareAboveMillis: -Infinity, idleThreads: () => idleThreads, delegate };
  return parseJson((await runTask(search(request, all, host))).text);
}
