import type { Job, Task } from '../../runtime/job.ts';
import type { SegmentEntry } from '../../segment/format.ts';
import type { Records } from '../../segment/records.ts';
import type { Segment } from '../../segment/segment.ts';
import type { FileRef } from '../../store/page-format.ts';
import { writePagedFile, type PagedFileWriter } from '../../store/paged-file-writer.ts';
import { componentCount, type VectorSpace } from '../mapping/fields/vector/values.ts';
import {
  centroidFieldOf,
  hasCodes,
  type GraphOptions,
  type Quantizer,
  type VectorField,
} from '../mapping/fields/vector/vector-field.ts';
import type { Schema } from '../mapping/schema.ts';
import { MAX_BUILD_BYTES } from './build-memory.ts';
import { Draft, draftShape } from './draft.ts';
import { DEEPEST, EncodedVectors, type EncodedShape } from './encoded-vectors.ts';
import { scalarEncoder } from './encoders.ts';
import { MAX_NODES, type CodesInfo, type GraphContents } from './format.ts';
import { scanShape } from './kernel-search.ts';
import { linkLayers } from './link-layers.ts';
import { productEncoder } from './product-encoder.ts';
import type { Seed } from './seed.ts';
import { writeLayers } from './write-graph.ts';
import { writeLists } from './write-lists.ts';

/** Below either, a scan of every vector takes no longer than a walk. */
const FEWEST_NODES = 1000;
const FEWEST_FLOATS = 2 ** 19;
/** Measuring a vector costs as much as this many more dimensions would. */
const OVERHEAD_DIMENSIONS = 64;
/** Shorter vectors are no larger than their codes would be, or hardly. */
const FEWEST_CODED_DIMENSIONS = 16;
/** A graph is built on codes only if they misplace neighbours no further than this. */
const DEEPEST_TO_BUILD_ON = 1.5;
const DEEPEST_BY_ENCODING = { int8: 20, int4: 40, product: DEEPEST / 10 };

/** What a graph is built of. */
export interface GraphSource extends VectorSpace {
  readonly graph: GraphOptions;
  readonly quantizer?: Quantizer | undefined;
}

/** The fields of a segment that have no graph and would be searched faster with one, lazy ones included. */
export function fieldsNeedingGraphs(entry: SegmentEntry, schema: Schema): VectorField[] {
  return entry.vectorCounts.flatMap(([name, count]) => {
    const field = schema.field(name);
    if (field?.family !== 'vector' || entry.graphs.some((graph) => graph.field === name)) return [];
    return (field.graph ?? field.lists) && isWorthAGraph(field, count) && graphLoad(field, count, Infinity) <= 1
      ? [field]
      : [];
  });
}

export function isWorthAGraph(space: VectorSpace, count: number): boolean {
  return count >= FEWEST_NODES && count * (componentCount(space) + OVERHEAD_DIMENSIONS) >= FEWEST_FLOATS;
}

/** The share that so many vectors take of the largest graph that can be built in `memory`. */
export function graphLoad(field: VectorField, count: number, memory: number): number {
  const { graph, lists, quantizer } = field;
  if (!graph && !lists) return 0;
  const forLinks = graph ? Draft.bytesFor(draftShape(field, graph, count, startsCoded(field))) : 8 * count;
  const forCodes = quantizer ? EncodedVectors.bytesFor(codesShape(field, quantizer, count)) : 0;
  return Math.max(count / MAX_NODES, Math.max(forLinks, forCodes) / Math.min(memory, MAX_BUILD_BYTES));
}

/** Writes the graph or the lists of a field of a local segment. The same input gives the same bytes. */
export function* buildGraph(
  folder: string,
  segment: Segment,
  field: VectorField,
  fileName: string,
  job: Job,
  seed?: Omit<Seed, 'docs'>,
): Task<FileRef> {
  const { graph, quantizer } = field;
  const { vectors, vectorDocs: docs } = segment.fields.get(field.name) ?? {};
  const centroids = field.lists && segment.column(centroidFieldOf(field.name));
  function* write(out: PagedFileWriter): Task<GraphContents> {
    if (vectors && docs && graph)
      return yield* writeGraph({ ...field, graph }, vectors, out, job, seed && { ...seed, docs });
    if (!vectors || !centroids) throw new Error(`[${field.name}] has nothing to build a graph of`);
    const lists = yield* writeLists(centroids, segment.docCount, out, job);
    return { lists, codes: quantizer && (yield* writeCodes(field, quantizer, vectors, out, job)) };
  }
  return (yield* writePagedFile(folder, fileName, write)).ref;
}

/** Links are chosen on fine codes or on floats, whatever the quantizer, so coarse codes cost no accuracy in them. */
export function* writeGraph(
  source: GraphSource,
  vectors: Records,
  out: PagedFileWriter,
  job: Job,
  seed?: Seed,
): Task<GraphContents> {
  const { quantizer } = source;
  const draft = yield* loadDraft(source, vectors, startsCoded(source), job);
  let contents: GraphContents;
  try {
    yield* linkLayers(draft, seed);
    const keepsCodes = quantizer ? quantizer.encoding === 'int8' : source.element === 'float';
    contents = { ...(yield* writeLayers(draft, out)), codes: keepsCodes ? yield* draft.write(out) : undefined };
  } finally {
    draft.memory.release();
  }
  if (!quantizer || contents.codes) return contents;
  return { ...contents, codes: yield* writeCodes(source, quantizer, vectors, out, job) };
}

function startsCoded(space: VectorSpace): boolean {
  return hasCodes(space) && space.dimension >= FEWEST_CODED_DIMENSIONS;
}

/** Codes do not tell neighbours apart in tight clusters, or where a few dimensions dwarf the rest. Floats are used then. */
function* loadDraft(source: GraphSource, vectors: Records, isCoded: boolean, job: Job): Task<Draft> {
  const shapeOf = (coded: boolean): ReturnType<typeof draftShape> =>
    draftShape(source, source.graph, vectors.count, coded);
  const draft = new Draft(shapeOf(isCoded), job);
  yield* draft.load(vectors);
  if (!isCoded) return draft;
  const isFine = (yield* draft.measureDepth(vectors, 4)) <= DEEPEST_TO_BUILD_ON;
  if (isFine || Draft.bytesFor(shapeOf(false)) > MAX_BUILD_BYTES) return draft;
  draft.memory.release();
  return yield* loadDraft(source, vectors, false, job);
}

function* writeCodes(
  space: VectorSpace,
  quantizer: Quantizer,
  vectors: Records,
  out: PagedFileWriter,
  job: Job,
): Task<CodesInfo | undefined> {
  const codes = new EncodedVectors(codesShape(space, quantizer, vectors.count), job);
  try {
    yield* codes.load(vectors);
    yield* codes.measureDepth(vectors, DEEPEST_BY_ENCODING[quantizer.encoding]);
    return yield* codes.write(out);
  } finally {
    codes.memory.release();
  }
}

function codesShape(space: VectorSpace, quantizer: Quantizer, nodeCount: number): EncodedShape {
  const encoder =
    quantizer.encoding === 'product'
      ? productEncoder(space, quantizer, nodeCount)
      : scalarEncoder(space, quantizer.encoding);
  const search = scanShape(space.metric, space.dimension, DEEPEST, encoder.tableBytes);
  return { space, encoder, search, nodeCount, extraBytes: 0 };
}
