import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { BuildMemory } from './build-memory.ts';
import { spreadOver } from './samples.ts';

/** The kernel compares so many centroids at once. */
const BLOCK = 16;
/** Rounds end early once no more than this share of the points changes its centroid. */
const SETTLED_SHARE = 0.01;

/** Floats in a build's memory. One point starts `stride` bytes after another. */
export interface Points {
  readonly address: number;
  readonly stride: number;
  readonly count: number;
}

/** Centroids in a build's memory, laid out for the kernel `nearestCentroid`. */
export class Centroids {
  private readonly address: number;
  private readonly values: Float32Array;

  constructor(
    private readonly memory: BuildMemory,
    readonly count: number,
    readonly length: number,
  ) {
    const bytes = Centroids.bytesFor(count, length);
    this.address = memory.take(bytes);
    this.values = memory.floatsAt(this.address, bytes / 4);
  }

  static bytesFor(count: number, length: number): number {
    return 4 * BLOCK * Math.ceil(count / BLOCK) * length;
  }

  nearestTo(point: number): number {
    return this.memory.kernels.nearestCentroid(point, this.length, this.address, this.count);
  }

  valueOf(centroid: number, dimension: number): number {
    return this.values[this.indexOf(centroid, dimension)];
  }

  /** Lloyd's algorithm, from a sample of the points. There must be no fewer points than centroids. */
  *train(points: Points, rounds: number, job: Job): Task<void> {
    const { count, length } = this;
    const floats = this.memory.floatsAt(points.address, ((points.count - 1) * points.stride) / 4 + length);
    const step = points.stride / 4;
    const sums = allocate(job, Float64Array, count * length);
    const sizes = allocate(job, Int32Array, count);
    const owners = allocate(job, Int32Array, points.count).fill(-1);
    const add = (centroid: number, point: number, sign: number): void => {
      sizes[centroid] += sign;
      for (let i = 0; i < length; i++) sums[centroid * length + i] += sign * floats[point * step + i];
    };
    const moveTo = (centroid: number, point: number): void => this.set(centroid, (i) => floats[point * step + i]);
    for (let centroid = 0; centroid < count; centroid++) moveTo(centroid, spreadOver(centroid, count, points.count));
    const pointsPerLook = Math.ceil(2 ** 20 / (count * length));
    for (let round = 0, moved = Infinity; round < rounds && moved > SETTLED_SHARE * points.count; round++) {
      moved = 0;
      for (let point = 0; point < points.count; point++) {
        const owner = this.nearestTo(points.address + point * points.stride);
        if (point % pointsPerLook === 0 && job.sliceIsOver()) yield;
        if (owner === owners[point]) continue;
        if (owners[point] >= 0) add(owners[point], point, -1);
        add((owners[point] = owner), point, 1);
        moved++;
      }
      for (let centroid = 0; centroid < count; centroid++) {
        if (sizes[centroid] > 0) this.set(centroid, (i) => sums[centroid * length + i] / sizes[centroid]);
        // A random point most likely lies in a crowded cluster, which this splits.
        else moveTo(centroid, spreadOver((centroid + round + 1) % count, count, points.count));
      }
    }
    job.charge(-sums.byteLength - sizes.byteLength - owners.byteLength);
  }

  /** The last centroid also fills the rest of its block. */
  private set(centroid: number, valueIn: (dimension: number) => number): void {
    const end = centroid === this.count - 1 ? BLOCK * Math.ceil(this.count / BLOCK) : centroid + 1;
    for (let i = 0; i < this.length; i++)
      this.values.fill(valueIn(i), this.indexOf(centroid, i), this.indexOf(centroid, i) + end - centroid);
  }

  private indexOf(centroid: number, dimension: number): number {
    return (centroid - (centroid % BLOCK)) * this.length + dimension * BLOCK + (centroid % BLOCK);
  }
}
