import { ByteWriter } from '../codec/byte-writer.ts';
import { asBuffer } from '../common/bytes.ts';
import { parseJson } from '../json/parse.ts';
import { entriesIn, member, type Json } from '../json/value.ts';
import { readPage, type Hit, type Page } from '../tasks/thread/read-page.ts';
import { writeOperation } from '../tasks/thread/write-operation.ts';
import { isPassingStatus, ClientError, persistently, reasonIn } from '../client/endpoint.ts';
import type { SourceIndex } from './inventory.ts';
import type { Migration } from './migration.ts';

const KEEP_ALIVE = '5m';
const BULK_BYTES = 5 * 1024 ** 2;

/** Where the documents of an index go. */
export interface Destination {
  readonly name: string;
  readonly isStream: boolean;
}

/**
 * Each shard is read in the order of its writes, so one sequence number says how far it has got, and a later run also
 * finds what was written since. A document keeps its version, so one that is sent twice changes nothing.
 */
export async function copyDocuments(index: SourceIndex, destination: Destination, migration: Migration): Promise<void> {
  for (let shard = 0; shard < index.shards; shard++)
    await persistently((progressed) => copyShard(index.name, shard, destination, migration, progressed));
}

async function copyShard(
  index: string,
  shard: number,
  destination: Destination,
  migration: Migration,
  progressed: () => void,
): Promise<void> {
  const { source, checkpoint, reporter, batch } = migration;
  const read = async (route: string, body: Json): Promise<Page> => {
    // A scroll that has expired or lost its node is opened anew.
    const bytes = await source.send(route, body, route.endsWith('/scroll') ? [404] : []);
    const page = bytes && readPage(bytes);
    if (page && !page.timedOut && page.failures.length === 0) return page;
    throw new ClientError(
      `shard [${shard}] of [${index}] could not be read: ${page?.failures[0]?.json ?? 'its scroll has ended'}`,
      true,
    );
  };
  // Not `gt`: after a shrink, documents may share a number.
  const query = { range: { _seq_no: { gte: checkpoint.get('shard', index, shard) ?? 0 } } };
  const search = { query, sort: ['_seq_no'], size: batch, version: true, seq_no_primary_term: true };
  let page = await read(
    `POST /${encodeURIComponent(index)}/_search?scroll=${KEEP_ALIVE}&preference=_shards:${shard}`,
    search,
  );
  try {
    while (page.hits.length > 0) {
      const { hits, scrollId = '' } = page;
      const next = read('POST /_search/scroll', { scroll: KEEP_ALIVE, scroll_id: scrollId });
      next.catch(() => undefined);
      for (const part of inBulks(hits)) await write(part, destination, migration);
      await checkpoint.set(['shard', index, shard], String(hits[hits.length - 1].seqNo));
      reporter.advance(hits.length);
      progressed();
      page = await next;
    }
  } finally {
    if (page.scrollId)
      await source.send('DELETE /_search/scroll', { scroll_id: [page.scrollId] }).catch(() => undefined);
  }
}

function* inBulks(hits: readonly Hit[]): Generator<Hit[]> {
  let [first, bytes] = [0, 0];
  for (const [i, { source }] of hits.entries()) {
    bytes += source ? source.end - source.start : 0;
    if (bytes < BULK_BYTES && i < hits.length - 1) continue;
    yield hits.slice(first, i + 1);
    [first, bytes] = [i + 1, 0];
  }
}

/** What the target is too busy for is sent again. Any other failure ends the migration before its checkpoint moves. */
async function write(hits: readonly Hit[], { name, isStream }: Destination, { target }: Migration): Promise<void> {
  const out = new ByteWriter(1024);
  for (const { index, id, routing, version, source } of hits) {
    if (!source) throw new ClientError(`document [${id}] of [${index}] has no source`);
    const versioned = isStream ? {} : { version, version_type: 'external_gte' };
    writeOperation(
      { kind: isStream ? 'create' : 'index', target: { _index: name, _id: id, routing, ...versioned }, source },
      out,
    );
  }
  const route = 'POST /_bulk?filter_path=errors,items.*.status,items.*.error';
  const answer = (await target.send(route, asBuffer(out.view()))) as Buffer;
  if (answer.subarray(0, 32).includes('"errors":false')) return;
  for (const [i, item] of (member(parseJson(answer), 'items') as Json[]).entries()) {
    const [[, outcome]] = entriesIn(item);
    const status = Number(member(outcome, 'status'));
    // A conflict means that the document is there, in this version or a later one.
    if (status < 300 || status === 409) continue;
    throw new ClientError(
      `${target.name} refused document [${hits[i].id}] of [${hits[i].index}]: ${reasonIn(member(outcome, 'error'))}`,
      isPassingStatus(status),
    );
  }
}
