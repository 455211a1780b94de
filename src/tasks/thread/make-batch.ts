import { ByteWriter } from '../../codec/byte-writer.ts';
import { asBuffer } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { HEAP_PER_BODY_BYTE } from '../../request/bodies.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { compileScript } from '../../script/compile.ts';
import type { Batch, BatchOrder } from '../by-query/plan.ts';
import { applyScript, operationFor } from './operations.ts';
import { readPage, type Hit } from './read-page.ts';
import { writeOperation } from './write-operation.ts';

type Writes = Pick<Batch, 'noops' | 'body' | 'ends'>;

/** Turns a page of hits into a bulk request. */
export function* makeBatch(order: BatchOrder, job: Job): Task<Batch> {
  const bytes = typeof order.page === 'string' ? Buffer.from(order.page) : asBuffer(order.page);
  const { hits, ...page } = readPage(bytes);
  const empty = { ...page, hitCount: hits.length, error: undefined, noops: 0, body: new Uint8Array(), ends: [] };
  if (page.timedOut || page.failures.length > 0) return empty;
  try {
    return { ...empty, ...(yield* writesFor(hits.slice(order.skip), bytes.length, order, job)) };
  } catch (error) {
    return { ...empty, error: ApiError.from(error).toData() };
  }
}

function* writesFor(hits: readonly Hit[], pageBytes: number, { writing, limit }: BatchOrder, job: Job): Task<Writes> {
  const script = writing.script && compileScript(writing.script, 'update', new Map());
  const out = new ByteWriter(pageBytes, job);
  const ends: number[] = [];
  let noops = 0;
  for (const hit of hits) {
    if (ends.length === limit) break;
    const operation = operationFor(hit, writing);
    const parsedBytes = script && hit.source ? HEAP_PER_BODY_BYTE * (hit.source.end - hit.source.start) : 0;
    job.charge(parsedBytes);
    if (script && !applyScript(script, hit, operation, writing)) noops++;
    else ends.push(writeOperation(operation, out));
    job.charge(-parsedBytes);
    if (script && job.sliceIsOver()) yield;
  }
  return { noops, body: out.view(), ends };
}
