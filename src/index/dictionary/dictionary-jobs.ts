import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { RecordsInfo, SegmentEntry } from '../../segment/format.ts';
import { Records } from '../../segment/records.ts';
import type { Segment } from '../../segment/segment.ts';
import { FolderStore } from '../../store/folder-store.ts';
import type { PageCache } from '../../store/page-cache.ts';
import { newFileStem, writePagedFile, type PagedFileWriter } from '../../store/paged-file-writer.ts';
import { PagedFile } from '../../store/paged-file.ts';
import { BuildMemory, MAX_BUILD_BYTES } from '../graph/build-memory.ts';
import { isWorthAGraph, writeGraph } from '../graph/graphs.ts';
import { Centroids } from '../graph/k-means.ts';
import { copyVector, spreadOver } from '../graph/samples.ts';
import type { IndexMetadata } from '../manifest.ts';
import { normalize, storedSize } from '../mapping/fields/vector/values.ts';
import { hnsw, type VectorField } from '../mapping/fields/vector/vector-field.ts';
import { newCacheKey, withSegments } from '../merge/own-segments.ts';
import { schemaOf } from '../stored-schema.ts';
import type { DictionaryEntry } from './dictionaries.ts';

/** One field's live vectors in some state of an index, as plain data. */
export interface VectorsOrder {
  readonly folder: string;
  readonly metadata: IndexMetadata;
  readonly segments: readonly SegmentEntry[];
  readonly field: string;
}

export interface DictionaryOrder extends VectorsOrder {
  /** The folder of the dictionaries. */
  readonly target: string;
}

export interface TrainingOrder extends VectorsOrder {
  /** Undefined for about the square root of the number of vectors. */
  readonly centroidCount: number | undefined;
  readonly rounds: number;
}

export type WrittenDictionary = Omit<DictionaryEntry, 'serial' | 'index'>;

const MAX_CENTROIDS = 1_000_000;
export const MAX_TRAINED_CENTROIDS = 65_536;
const SAMPLES_PER_CENTROID = 32;

/** Copies the vectors into a file, and builds their graph in another. Neither is synced. */
export function writeDictionary(order: DictionaryOrder, cache: PageCache, job: Job): Task<WrittenDictionary> {
  return withSegments(order, cache, function* (segments) {
    const live = yield* LiveVectors.of(order, segments, job);
    const { field, count } = live;
    if (count > MAX_CENTROIDS)
      throw illegalArgument(`a dictionary may have at most [${MAX_CENTROIDS}] centroids, not [${count}]`);
    const { target } = order;
    const stem = newFileStem();
    const { ref: file } = yield* writePagedFile(target, `${stem}.dict`, (out) => live.write(out, job));
    const entry = { dimension: field.dimension, metric: field.metric, count, file };
    if (!isWorthAGraph(field, count)) return entry;
    const copy = new PagedFile<RecordsInfo>(file, newCacheKey(), cache.arenaFor(0), new FolderStore(target));
    try {
      const source = { ...field, graph: field.graph ?? hnsw(16, 200) };
      const write = (out: PagedFileWriter): Task<unknown> =>
        writeGraph(source, new Records(copy, copy.contents), out, job);
      return { ...entry, graph: (yield* writePagedFile(target, `${stem}.graph`, write)).ref };
    } catch (error) {
      rmSync(join(target, file.name), { force: true });
      throw error;
    } finally {
      copy.close();
    }
  });
}

/** Clusters a sample of the vectors by k-means, and returns the centroids end to end. */
export function trainCentroids(order: TrainingOrder, cache: PageCache, job: Job): Task<Float32Array> {
  return withSegments(order, cache, function* (segments) {
    const live = yield* LiveVectors.of(order, segments, job);
    const { dimension, metric } = live.field;
    const { centroidCount: wanted = Math.ceil(Math.sqrt(live.count)), rounds } = order;
    if (wanted > live.count)
      throw illegalArgument(`[${wanted}] centroids cannot be found among [${live.count}] vectors`);
    const stride = 4 * dimension;
    const count = Math.min(live.count, SAMPLES_PER_CENTROID * wanted, Math.floor(MAX_BUILD_BYTES / 2 / stride));
    const memory = new BuildMemory(count * stride + Centroids.bytesFor(wanted, dimension), job);
    try {
      const address = memory.take(count * stride);
      yield* job.forEach(count, (row) => {
        copyVector(...live.at(spreadOver(row, count, live.count)), live.field, memory, address + row * stride);
        if (metric === 'cosine') normalize(memory.floatsAt(address + row * stride, dimension));
      });
      const centroids = new Centroids(memory, wanted, dimension);
      yield* centroids.train({ address, stride, count }, rounds, job);
      return allocate(job, Float32Array, wanted * dimension).map((_, i) =>
        centroids.valueOf(Math.floor(i / dimension), i % dimension),
      );
    } finally {
      memory.release();
    }
  });
}

/** Numbers the vectors of the documents that are not deleted. */
class LiveVectors {
  count = 0;
  private readonly parts: { readonly first: number; readonly vectors: Records; readonly nodes: Int32Array }[] = [];

  private constructor(readonly field: VectorField) {}

  static *of({ metadata, field }: VectorsOrder, segments: readonly Segment[], job: Job): Task<LiveVectors> {
    const live = new LiveVectors(schemaOf(metadata).field(field) as VectorField);
    for (const { fields, deletions } of segments) {
      const { vectors, vectorDocs } = fields.get(field) ?? {};
      if (!vectors || !vectorDocs) continue;
      const [first, nodes] = [live.count, allocate(job, Int32Array, vectors.count)];
      yield* job.forEach(vectors.count, (node) => {
        if (!deletions?.has(vectorDocs.int(node))) nodes[live.count++ - first] = node;
      });
      live.parts.push({ first, vectors, nodes });
    }
    if (live.count === 0) throw illegalArgument(`index [${metadata.name}] has no vectors in field [${field}]`);
    return live;
  }

  at(number: number): [vectors: Records, node: number] {
    const { first, vectors, nodes } = this.parts.findLast((part) => part.first <= number) ?? this.parts[0];
    return [vectors, nodes[number - first]];
  }

  *write(out: PagedFileWriter, job: Job): Task<RecordsInfo> {
    const info = { address: out.address, count: this.count, size: storedSize(this.field) };
    yield* job.forEach(this.count, (number) => {
      const [vectors, node] = this.at(number);
      const start = vectors.pin(node);
      out.append(vectors.file.arena.bytes, start, start + info.size);
    });
    return info;
  }
}
