import { jsonReply } from '../../../backend/replies.ts';
import type { GraphContents } from '../../../index/graph/format.ts';
import type { VectorField } from '../../../index/mapping/fields/vector/vector-field.ts';
import type { GraphFigures, GraphMemory } from '../../../index/nearest/graph-memory.ts';
import type { Task } from '../../../runtime/job.ts';
import type { Records } from '../../../segment/records.ts';
import { PAGE_SIZE } from '../../../store/page-format.ts';
import type { PagedFile } from '../../../store/paged-file.ts';
import { summarizeShards } from '../../shard-counts.ts';
import type { ReadAction, ReadCall } from './read-action.ts';

/** With the bytes of the page cache that each kind of page takes. */
export interface VectorFigures extends GraphFigures {
  readonly cached: { readonly links: number; readonly codes: number; readonly vectors: number };
}

interface Pages {
  readonly file: PagedFile;
  readonly first: number;
  readonly count: number;
}

interface Stored {
  readonly field: VectorField;
  readonly vectors: Pages;
  readonly graph: PagedFile<GraphContents> | undefined;
}

/** Reads what searches will. The vectors behind a quantizer's codes, and lists that are offloaded, stay on disk. */
export const warmUp: ReadAction = function* (call) {
  const { job, indices } = call;
  const memory = memoryOf(call);
  for (const { field, vectors, graph } of yield* storedIn(call)) {
    if (graph && field.lists?.isOffloaded) continue;
    if (graph) memory.reserve(graph);
    const wanted = [
      ...(graph && field.quantizer ? [] : [vectors]),
      ...(graph ? [{ file: graph, first: 0, count: graph.pageCount }] : []),
    ];
    for (const { file, first, count } of wanted)
      for (let page = first; page < first + count; page++) yield* job.once(() => file.pinPage(page));
    if (graph) memory.countLoads(graph);
  }
  return jsonReply({ _shards: summarizeShards(indices.map(({ schema }) => schema.settings)) });
};

export const clearVectorCache: ReadAction = function* (call) {
  yield* clear(call);
  return jsonReply({ acknowledged: 'true' });
};

export const clearKnnCache: ReadAction = function* (call) {
  yield* clear(call);
  return jsonReply({ _shards: summarizeShards(call.indices.map(({ schema }) => schema.settings)) });
};

export const measureVectorCache: ReadAction = function* (call) {
  const cached = { links: 0, codes: 0, vectors: 0 };
  const bytesOf = ({ file, first, count }: Pages): number =>
    PAGE_SIZE * file.arena.kernels.countCached(file.cacheKey, first, count);
  for (const { vectors, graph } of yield* storedIn(call)) {
    cached.vectors += bytesOf(vectors);
    if (!graph) continue;
    const { codes } = graph.contents;
    const firstOfCodes = codes ? Math.floor(codes.centre.address / PAGE_SIZE) : graph.pageCount;
    cached.links += bytesOf({ file: graph, first: 0, count: firstOfCodes });
    cached.codes += bytesOf({ file: graph, first: firstOfCodes, count: graph.pageCount - firstOfCodes });
  }
  const figures: VectorFigures = { ...memoryOf(call).figures(), cached };
  return { status: 200, body: JSON.stringify(figures) };
};

function* clear(call: ReadCall): Task<void> {
  for (const {
    vectors: { file, first, count },
    graph,
  } of yield* storedIn(call)) {
    file.arena.kernels.dropPages(file.cacheKey, first, count);
    if (graph) memoryOf(call).release(graph);
  }
}

function* storedIn({ indices, params, job }: ReadCall): Task<Stored[]> {
  params.finish();
  const stored: Stored[] = [];
  for (const { schema, segments } of indices)
    for (const segment of segments)
      for (const [name] of segment.entry.vectorCounts) {
        const graph = segment.graph(name) as PagedFile<GraphContents> | undefined;
        const { file, firstPage, count, perPage } = yield* job.once(
          () => (void graph?.contents, segment.fields.get(name)?.vectors as Records),
        );
        stored.push({
          field: schema.field(name) as VectorField,
          vectors: { file, first: firstPage, count: Math.ceil(count / perPage) },
          graph,
        });
      }
  return stored;
}

function memoryOf({ plannerOptions }: ReadCall): GraphMemory {
  return plannerOptions.surroundings?.vectors?.graphMemory as GraphMemory;
}
