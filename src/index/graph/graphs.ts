import type { Job, Task } from '../../runtime/job.ts';
import type { SegmentEntry } from '../../segment/format.ts';
import type { Records } from '../../segment/records.ts';
import type { Segment } from '../../segment/segment.ts';
import type { FileRef } from '../../store/page-format.ts';
import { writePagedFile } from '../../store/paged-file-writer.ts';
import type { GraphOptions, VectorField } from '../mapping/fields/vector.ts';
import type { Schema } from '../mapping/schema.ts';
import { MAX_BUILD_BYTES } from './build-memory.ts';
import { Draft, type DraftShape } from './draft.ts';
import { MAX_NODES } from './format.ts';
import { linkLayers } from './link-layers.ts';
import { codesAreFineEnough, loadRecords } from './quantizer.ts';
import type { Seed } from './seed.ts';
import { writeGraph } from './write-graph.ts';

/** Below either, a scan of every vector takes no longer than a walk. */
const FEWEST_NODES = 1000;
const FEWEST_FLOATS = 2 ** 19;
/** Measuring a vector costs as much as this many more dimensions would. */
const OVERHEAD_DIMENSIONS = 64;
/** Shorter vectors are no larger than their codes would be, or hardly. */
const FEWEST_CODED_DIMENSIONS = 16;

/** The fields of a segment that have no graph and would be searched faster with one. */
export function fieldsNeedingGraphs(entry: SegmentEntry, schema: Schema): string[] {
  return entry.vectorCounts.flatMap(([name, count]) => {
    const field = schema.field(name);
    if (field?.family !== 'vector' || entry.graphs.some((graph) => graph.field === name)) return [];
    const isWorthIt = count >= FEWEST_NODES && count * (field.dimension + OVERHEAD_DIMENSIONS) >= FEWEST_FLOATS;
    return isWorthIt && field.graph && graphLoad(field, count, Infinity) <= 1 ? [name] : [];
  });
}

/** The share that so many vectors take of the largest graph that can be built in `memory`. */
export function graphLoad(field: VectorField, vectorCount: number, memory: number): number {
  if (!field.graph) return 0;
  const bytes = Draft.bytesFor(firstShape(field, field.graph, vectorCount));
  return Math.max(vectorCount / MAX_NODES, bytes / Math.min(memory, MAX_BUILD_BYTES));
}

/** Writes the graph of a field of a local segment. The same input gives the same bytes. */
export function* buildGraph(
  folder: string,
  segment: Segment,
  field: VectorField,
  fileName: string,
  job: Job,
  seed?: Seed,
): Task<FileRef> {
  const { vectors, vectorDocs } = segment.fields.get(field.name) ?? {};
  if (!vectors || !vectorDocs || !field.graph) throw new Error(`[${field.name}] has nothing to build a graph of`);
  const draft = yield* loadDraft(firstShape(field, field.graph, vectors.count), vectors, job);
  try {
    yield* linkLayers(draft, vectorDocs, seed);
    return (yield* writePagedFile(folder, fileName, (out) => writeGraph(draft, out))).ref;
  } finally {
    draft.memory.release();
  }
}

function firstShape(space: VectorField, options: GraphOptions, nodeCount: number): DraftShape {
  return { space, options, nodeCount, coded: space.dimension >= FEWEST_CODED_DIMENSIONS };
}

/** A draft with codes, or with floats if the codes turn out too coarse. */
function* loadDraft(shape: DraftShape, vectors: Records, job: Job): Task<Draft> {
  const draft = new Draft(shape, job);
  yield* loadRecords(draft, vectors);
  const withFloats = { ...shape, coded: false };
  const hasChoice = shape.coded && Draft.bytesFor(withFloats) <= MAX_BUILD_BYTES;
  if (!hasChoice || (yield* codesAreFineEnough(draft, vectors))) return draft;
  draft.memory.release();
  return yield* loadDraft(withFloats, vectors, job);
}
