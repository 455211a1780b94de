import type { Task } from '../../runtime/job.ts';
import type { PagedFileWriter } from '../../store/paged-file-writer.ts';
import { METRICS, type VectorSpace } from '../mapping/fields/vector/values.ts';
import type { Quantizer } from '../mapping/fields/vector/vector-field.ts';
import { findCentre, writeFloats, type Encoder, type Trained, type Workshop } from './encoders.ts';
import { CODEWORD_COUNT, productCodeSize, tableBytesFor, type CodesInfo } from './format.ts';
import { Centroids } from './k-means.ts';
import { copyVector, spreadOver } from './samples.ts';

const DIMENSIONS_PER_FRAGMENT = 6;
const FEWEST_FRAGMENTS = 16;
/** With fewer points for each, centroids learn the sample and not the data. */
const POINTS_PER_CENTROID = 32;
const MOST_SAMPLED_FLOATS = 2 ** 25;
const ROUNDS = 8;

interface Shape {
  readonly space: VectorSpace;
  readonly fragmentCount: number;
  readonly coarseCount: number;
  readonly sampleCount: number;
}

/** See kernels/product-codes.ts. A segment with few vectors gets fewer coarse centroids than were asked for. */
export function productEncoder(
  space: VectorSpace,
  options: Quantizer & { encoding: 'product' },
  count: number,
): Encoder {
  const { dimension } = space;
  const usual = Math.min(dimension, Math.max(Math.ceil(dimension / DIMENSIONS_PER_FRAGMENT), FEWEST_FRAGMENTS));
  const fragmentCount = options.fragmentCount || usual;
  const wanted = POINTS_PER_CENTROID * Math.max(options.coarseCount, CODEWORD_COUNT);
  const sampleCount = Math.min(wanted, count, Math.floor(MOST_SAMPLED_FLOATS / dimension));
  const coarseCount = Math.max(1, Math.min(options.coarseCount, Math.floor(sampleCount / POINTS_PER_CENTROID)));
  const rows = 1 + sampleCount + coarseCount + 2 * CODEWORD_COUNT;
  return {
    recordSize: productCodeSize(fragmentCount),
    ownBytes: 4 * dimension * rows + Centroids.bytesFor(coarseCount, dimension),
    tableBytes: tableBytesFor(fragmentCount, coarseCount),
    *train(workshop) {
      const codes = new ProductCodes(
        { space, fragmentCount, coarseCount, sampleCount },
        workshop,
        yield* findCentre(space, workshop),
      );
      yield* codes.train();
      return codes;
    },
  };
}

class ProductCodes implements Trained {
  private readonly coarse: Centroids;
  private readonly fragments: readonly { readonly start: number; readonly codewords: Centroids }[];
  /** The same two as a file has them. */
  private readonly coarseRows: number;
  private readonly codebook: number;
  /** The whole memory, so that an address is four times an index. */
  private readonly floats: Float32Array;

  constructor(
    private readonly shape: Shape,
    private readonly workshop: Workshop,
    private readonly centre: number,
  ) {
    const { memory } = workshop;
    const { space, fragmentCount, coarseCount, sampleCount } = shape;
    const startOf = (fragment: number): number => Math.ceil((fragment * space.dimension) / fragmentCount);
    this.coarse = new Centroids(memory, coarseCount, space.dimension);
    this.fragments = Array.from({ length: fragmentCount }, (_, i) => ({
      start: startOf(i),
      codewords: new Centroids(memory, Math.min(CODEWORD_COUNT, sampleCount), startOf(i + 1) - startOf(i)),
    }));
    this.coarseRows = memory.take(4 * coarseCount * space.dimension);
    this.codebook = memory.take(4 * CODEWORD_COUNT * space.dimension);
    this.floats = new Float32Array(memory.bytes.buffer);
  }

  *train(): Task<void> {
    const { memory, vectors, job } = this.workshop;
    const { space, sampleCount: count } = this.shape;
    const { floats, coarse } = this;
    const stride = 4 * space.dimension;
    const address = memory.take(count * stride);
    yield* job.forEach(count, (row) => {
      copyVector(vectors, spreadOver(row, count, vectors.count), space, memory, address + row * stride);
      this.subtractCentre(address + row * stride);
    });
    yield* coarse.train({ address, stride, count }, ROUNDS, job);
    yield* job.forEach(coarse.count, (row) => {
      for (let i = 0; i < space.dimension; i++)
        floats[(this.coarseRows + row * stride) / 4 + i] = coarse.valueOf(row, i);
    });
    yield* job.forEach(count, (row) => void this.leaveDirection(address + row * stride));
    for (const { start, codewords } of this.fragments) {
      yield* codewords.train({ address: address + 4 * start, stride, count }, ROUNDS, job);
      for (let i = 0; i < codewords.length; i++) {
        const row = this.codebook / 4 + (start + i) * CODEWORD_COUNT;
        for (let word = 0; word < CODEWORD_COUNT; word++)
          floats[row + word] = word < codewords.count ? codewords.valueOf(word, i) : 0;
      }
    }
  }

  encode(record: number): void {
    const { memory, search } = this.workshop;
    const { space } = this.shape;
    const { floats } = this;
    const vector = search.query;
    const ofCentre = this.subtractCentre(vector);
    const squares = this.squaresAt(vector);
    const { centroid, length } = this.leaveDirection(vector);
    let agreement = 0;
    let at = record + 10;
    for (const { start, codewords } of this.fragments) {
      const word = (memory.bytes[at++] = codewords.nearestTo(vector + 4 * start));
      for (let i = start; i < start + codewords.length; i++)
        agreement += floats[vector / 4 + i] * floats[this.codebook / 4 + i * CODEWORD_COUNT + word];
    }
    // This scale makes the code's product with a query near the vector right on average.
    memory.view.setFloat32(record, length / Math.max(agreement, 0.25), true);
    memory.view.setFloat32(record + 4, space.metric === 'inner_product' ? ofCentre : squares / 2, true);
    memory.view.setUint16(record + 8, centroid, true);
  }

  aim(): void {
    const { memory, search } = this.workshop;
    search.aim('product', this.centre, this.fragments.length);
    memory.kernels.tabulateRows(search.address, this.codebook, 0, this.shape.space.dimension);
    memory.kernels.tabulateCoarse(search.address, this.coarseRows, 0, this.coarse.count);
  }

  write(out: PagedFileWriter): Omit<CodesInfo, 'records'> {
    const { memory } = this.workshop;
    const { dimension } = this.shape.space;
    return {
      encoding: 'product',
      centre: writeFloats(out, memory, this.centre, 1, dimension),
      product: {
        fragmentCount: this.fragments.length,
        coarse: writeFloats(out, memory, this.coarseRows, this.coarse.count, dimension),
        codebook: writeFloats(out, memory, this.codebook, dimension, CODEWORD_COUNT),
      },
    };
  }

  private subtractCentre(vector: number): number {
    const { metric, dimension } = this.shape.space;
    return this.workshop.memory.kernels.centreVector(METRICS.indexOf(metric), vector, this.centre, dimension);
  }

  /** Replaces a vector by the direction in which it lies from its coarse centroid. */
  private leaveDirection(vector: number): { centroid: number; length: number } {
    const { floats } = this;
    const { dimension } = this.shape.space;
    const centroid = this.coarse.nearestTo(vector);
    const [first, row] = [vector / 4, this.coarseRows / 4 + centroid * dimension];
    for (let i = 0; i < dimension; i++) floats[first + i] -= floats[row + i];
    const length = Math.sqrt(this.squaresAt(vector));
    const factor = length > 0 ? 1 / length : 0;
    for (let i = 0; i < dimension; i++) floats[first + i] *= factor;
    return { centroid, length };
  }

  private squaresAt(vector: number): number {
    const { floats } = this;
    let squares = 0;
    for (let i = vector / 4, end = i + this.shape.space.dimension; i < end; i++) squares += floats[i] * floats[i];
    return squares;
  }
}
