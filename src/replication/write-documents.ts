import { setTimeout as sleep } from 'node:timers/promises';
import { ByteWriter } from '../codec/byte-writer.ts';
import { asBuffer } from '../common/bytes.ts';
import { parseJson } from '../json/parse.ts';
import { entriesIn, member, type Json } from '../json/value.ts';
import type { Hit } from '../tasks/thread/read-page.ts';
import { writeOperation } from '../tasks/thread/write-operation.ts';
import type { Side } from './sides.ts';

const BULK_BYTES = 5 * 1024 ** 2;
/** OpenSearch's clock, by which a tombstone ends, moves in steps of 200 ms. */
const TOMBSTONE_MILLIS = 300;

/** As the lines of a bulk request. With `keepsVersions`, a document that is sent twice changes nothing. */
export function bulkLines(
  kind: 'index' | 'delete',
  hits: readonly Hit[],
  index: string,
  keepsVersions = false,
): Buffer {
  const out = new ByteWriter(1024);
  for (const { id, routing, version, source } of hits) {
    if (kind === 'index' && !source) throw new Error(`the document [${id}] has no source`);
    const target = { _index: index, _id: id, routing, ...(keepsVersions && { version, version_type: 'external_gte' }) };
    writeOperation({ kind, target, source: kind === 'index' ? source : undefined }, out);
  }
  return asBuffer(out.view());
}

/** Gives each document the leader's version, even a lower one: it may have been deleted there, and made again. */
export async function writeDocuments(side: Side, hits: readonly Hit[], signal: AbortSignal): Promise<void> {
  const conflicts: Hit[] = [];
  for (let first = 0, end = 0; first < hits.length; first = end) {
    for (let bytes = 0; end < hits.length && bytes < BULK_BYTES; end++)
      bytes += (hits[end].source?.end ?? 0) - (hits[end].source?.start ?? 0);
    signal.throwIfAborted();
    conflicts.push(...(await send('index', hits.slice(first, end), side)));
  }
  if (conflicts.length === 0) return;
  await deleteDocuments(side, conflicts);
  await sleep(TOMBSTONE_MILLIS, undefined, { signal });
  const [left] = await send('index', conflicts, side);
  if (left) throw new Error(`the document [${left.id}] has a higher version here than on the leader`);
}

export async function deleteDocuments(side: Side, hits: readonly Hit[]): Promise<void> {
  if (hits.length > 0) await send('delete', hits, side);
}

/** Returns those that met a conflict. */
async function send(kind: 'index' | 'delete', hits: readonly Hit[], { indices, index }: Side): Promise<Hit[]> {
  const reply = await indices.send('bulk', { pipeline: '_none' }, bulkLines(kind, hits, index, kind === 'index'));
  if (reply.subarray(0, 64).includes('"errors":false')) return [];
  const items = member(parseJson(reply), 'items') as Json[];
  return hits.filter(({ id }, i) => {
    const [[, outcome]] = entriesIn(items[i]);
    const reason = member(outcome, 'error', 'reason');
    if (reason === undefined || member(outcome, 'status') === 409) return reason !== undefined;
    throw new Error(`the document [${id}] was refused: ${reason as string}`);
  });
}
