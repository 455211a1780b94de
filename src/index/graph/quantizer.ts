import { mixBits } from '../../codec/hash.ts';
import { NODE_BATCH } from '../../codec/vector-kernels.ts';
import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { Records } from '../../segment/records.ts';
import { METRICS, normalize, plainDistance } from '../mapping/fields/vector-values.ts';
import type { Draft } from './draft.ts';

const CENTRE_SAMPLE = 255;

/** Codes are tried on some of the vectors themselves: are the `TRUE_NEAREST` among the nearest by their codes? */
const PROBES = 48;
const TRUE_NEAREST = 10;
const RERANKED = 15;
const EXAMINED = 40;
const MOST_MISSES = 0.01 * PROBES * TRUE_NEAREST;

/** Fills a draft's records from the segment's vectors, reading them in order. */
export function* loadRecords(draft: Draft, vectors: Records): Task<void> {
  const { memory, search, shape } = draft;
  const { dimension, metric } = shape.space;
  if (shape.coded) yield* findCentre(draft, vectors);
  let node = 0;
  yield* draft.job.repeat(() => {
    for (const end = Math.min(node + NODE_BATCH, vectors.count); node < end; node++) {
      const record = draft.recordOf(node);
      copyVector(vectors, node, draft, shape.coded ? search.query : record);
      if (shape.coded)
        memory.kernels.encodeVector(METRICS.indexOf(metric), search.query, draft.centre, dimension, record);
      else if (metric === 'cosine') normalize(memory.floatsAt(record, dimension));
    }
    return node < vectors.count;
  });
  memory.kernels.aimSearch(search.address, search.query, shape.coded ? draft.centre : 0);
}

/**
 * Whether the codes tell near neighbours apart. They do not where those are close for the extent of the data:
 * in tight clusters, or when a few dimensions dwarf the rest.
 */
export function* codesAreFineEnough(draft: Draft, vectors: Records): Task<boolean> {
  const { memory, search, job } = draft;
  const { dimension, metric } = draft.shape.space;
  const query = new Float32Array(dimension);
  const buffer = memory.floatsAt(search.query, dimension);
  let misses = 0;
  for (let probe = 0; probe < PROBES && misses <= MOST_MISSES; probe++) {
    yield* job.once(() => copyVector(vectors, sampled(probe, vectors.count), draft, search.query));
    query.set(buffer);
    memory.kernels.aimSearch(search.address, search.query, draft.centre);
    memory.kernels.startScan(search.address, EXAMINED);
    for (let first = 0; first < vectors.count; first += NODE_BATCH) {
      search.scanRange(first, Math.min(NODE_BATCH, vectors.count - first));
      if (job.sliceIsOver()) yield;
    }
    const examined: { rank: number; distance: number }[] = [];
    for (let rank = 0, count = search.takeFound(); rank < count; rank++) {
      yield* job.once(() => copyVector(vectors, search.nodeAt(rank), draft, search.query));
      examined.push({ rank, distance: plainDistance(metric, query, buffer) });
    }
    const nearest = examined.sort((a, b) => a.distance - b.distance).slice(0, TRUE_NEAREST);
    misses += nearest.filter(({ rank }) => rank >= RERANKED).length;
  }
  return misses <= MOST_MISSES;
}

/** The median of a sample in each dimension, which outliers do not move. */
function* findCentre(draft: Draft, vectors: Records): Task<void> {
  const { memory, search, job } = draft;
  const { dimension, metric } = draft.shape.space;
  const columns = allocate(job, Float32Array, dimension * CENTRE_SAMPLE);
  const vector = memory.floatsAt(search.query, dimension);
  for (let row = 0; row < CENTRE_SAMPLE; row++) {
    yield* job.once(() => copyVector(vectors, sampled(PROBES + row, vectors.count), draft, search.query));
    if (metric === 'cosine') normalize(vector);
    for (let i = 0; i < dimension; i++) columns[i * CENTRE_SAMPLE + row] = vector[i];
  }
  const centre = memory.floatsAt(draft.centre, dimension);
  yield* draft.forEach(dimension, (i) => {
    centre[i] = columns.subarray(i * CENTRE_SAMPLE, (i + 1) * CENTRE_SAMPLE).sort()[CENTRE_SAMPLE >> 1];
  });
  job.charge(-columns.byteLength);
}

function sampled(draw: number, count: number): number {
  return (mixBits(draw + 1) >>> 0) % count;
}

function copyVector(vectors: Records, node: number, { memory }: Draft, target: number): void {
  const start = vectors.pin(node);
  vectors.file.arena.bytes.copy(memory.bytes, target, start, start + vectors.size);
}
