import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import { writeRecords } from '../../segment/records.ts';
import type { PagedFileWriter } from '../../store/paged-file-writer.ts';
import type { ListsInfo } from './format.ts';

/** Inverts the column of centroids, which has a value for each vector. */
export function* writeLists(column: Column, docCount: number, out: PagedFileWriter, job: Job): Task<ListsInfo> {
  const centroids = allocate(job, Int32Array, column.docCount);
  const cursor = new ColumnCursor(job);
  const docs = new Int32Array(WINDOW_SIZE);
  let [filled, listCount] = [0, 0];
  yield* job.forEach(Math.ceil(docCount / WINDOW_SIZE), (window) => {
    const first = window * WINDOW_SIZE;
    for (let i = 0; i < WINDOW_SIZE; i++) docs[i] = first + i;
    const { values, count } = cursor.read(column, docs, Math.min(WINDOW_SIZE, docCount - first));
    for (let i = 0; i < count; i++) listCount = Math.max(listCount, (centroids[filled++] = values[i]) + 1);
  });
  // Counting two places on leaves each list's start in its place once the nodes have been dealt.
  const starts = allocate(job, Int32Array, listCount + 2);
  for (const centroid of centroids) starts[centroid + 2]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const nodes = allocate(job, Int32Array, centroids.length);
  for (let node = 0; node < nodes.length; node++) nodes[starts[centroids[node] + 1]++] = node;
  const info = {
    starts: writeRecords(out, new Uint8Array(starts.buffer), listCount + 1, 4),
    nodes: writeRecords(out, new Uint8Array(nodes.buffer), nodes.length, 4),
  };
  job.charge(-centroids.byteLength - starts.byteLength - nodes.byteLength);
  return info;
}
