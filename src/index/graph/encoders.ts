import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { RecordsInfo } from '../../segment/format.ts';
import { writeRecords, type Records } from '../../segment/records.ts';
import type { PagedFileWriter } from '../../store/paged-file-writer.ts';
import { METRICS, normalize, storedSize, type VectorSpace } from '../mapping/fields/vector/values.ts';
import type { BuildMemory } from './build-memory.ts';
import { scalarCodeSize, type CodesInfo } from './format.ts';
import type { KernelSearch } from './kernel-search.ts';
import { copyVector, sampled } from './samples.ts';

/** What an encoder is trained with. */
export interface Workshop {
  readonly memory: BuildMemory;
  readonly search: KernelSearch;
  readonly vectors: Records;
  readonly job: Job;
}

/** One way to hold a segment's vectors while something is built from them. */
export interface Encoder {
  readonly recordSize: number;
  /** What `train` takes of the memory, and what a search of its records needs for tables. */
  readonly ownBytes: number;
  readonly tableBytes: number;
  train(workshop: Workshop): Task<Trained>;
}

export interface Trained {
  /** Writes the record of the vector that is the search's query, and spoils that. */
  encode(record: number): void;
  /** Aims the search at records of this kind. */
  aim(): void;
  /** Writes what it takes to read the records. Undefined if they are not codes. */
  write?(out: PagedFileWriter): Omit<CodesInfo, 'records'>;
}

const CENTRE_SAMPLE = 255;

/** Bits as they are, and all else as floats. Those of the cosine are brought to length 1. */
export function plainEncoder(space: VectorSpace): Encoder {
  const areBits = space.element === 'bit';
  const recordSize = areBits ? storedSize(space) : 4 * space.dimension;
  return {
    recordSize,
    ownBytes: 0,
    tableBytes: 0,
    train: ({ memory, search, job }) =>
      job.once(() => ({
        encode(record) {
          memory.bytes.copyWithin(record, search.query, search.query + recordSize);
          if (space.metric === 'cosine') normalize(memory.floatsAt(record, space.dimension));
        },
        aim: () => search.aim(areBits ? 'bit' : 'float'),
      })),
  };
}

export function scalarEncoder(space: VectorSpace, encoding: 'int8' | 'int4'): Encoder {
  const { dimension } = space;
  const [metric, bits] = [METRICS.indexOf(space.metric), encoding === 'int8' ? 8 : 4];
  return {
    recordSize: scalarCodeSize(encoding, dimension),
    ownBytes: 4 * dimension,
    tableBytes: 0,
    *train(workshop) {
      const { memory, search } = workshop;
      const centre = yield* findCentre(space, workshop);
      return {
        encode: (record) => memory.kernels.encodeScalars(metric, search.query, centre, dimension, bits, record),
        aim: () => search.aim(encoding, centre),
        write: (out) => ({ encoding, centre: writeFloats(out, memory, centre, 1, dimension) }),
      };
    },
  };
}

/** The address of the median of a sample in each dimension, which outliers do not move. */
export function* findCentre(space: VectorSpace, { memory, search, vectors, job }: Workshop): Task<number> {
  const { dimension, metric } = space;
  const columns = allocate(job, Float32Array, dimension * CENTRE_SAMPLE);
  const vector = memory.floatsAt(search.query, dimension);
  for (let row = 0; row < CENTRE_SAMPLE; row++) {
    yield* job.once(() => copyVector(vectors, sampled(row, vectors.count), space, memory, search.query));
    if (metric === 'cosine') normalize(vector);
    for (let i = 0; i < dimension; i++) columns[i * CENTRE_SAMPLE + row] = vector[i];
  }
  const address = memory.take(4 * dimension);
  const centre = memory.floatsAt(address, dimension);
  yield* job.forEach(dimension, (i) => {
    centre[i] = columns.subarray(i * CENTRE_SAMPLE, (i + 1) * CENTRE_SAMPLE).sort()[CENTRE_SAMPLE >> 1];
  });
  job.charge(-columns.byteLength);
  return address;
}

export function writeFloats(
  out: PagedFileWriter,
  { bytes }: BuildMemory,
  at: number,
  rows: number,
  columns: number,
): RecordsInfo {
  return writeRecords(out, bytes.subarray(at, at + 4 * rows * columns), rows, 4 * columns);
}
