import { createKernelMemory, instantiateKernels, type Kernels } from '../codec/kernels.ts';
import { PAGE_SIZE } from './page-format.ts';

/** What threads share of an arena. */
export interface SharedArena {
  readonly memory: WebAssembly.Memory;
  readonly frameCount: number;
  readonly threadCount: number;
}

/** Each thread's space for kernels' inputs and outputs. Its contents last until the next use, or the next yield. */
export const SCRATCH_SIZE = 8 * 1024 * 1024;
/** Each thread's space for the batches of a query, which other readers leave alone. */
export const BATCH_SPACE_SIZE = 8 * 1024 * 1024;
export const BYTES_PER_THREAD = SCRATCH_SIZE + BATCH_SPACE_SIZE;
/** The most values that one kernel call decodes. */
export const DECODE_SIZE = 2048;
/** Kernels read and write a little past their data. */
export const SLACK = 64;
const FIRST_SCRATCH = 4096;

export function createSharedArena(frameCount: number, threadCount: number): SharedArena {
  const layout = instantiateKernels(createKernelMemory(0));
  const end = layout.attachPageTable(FIRST_SCRATCH + threadCount * BYTES_PER_THREAD, frameCount, threadCount, 0);
  return { memory: createKernelMemory(end + PAGE_SIZE), frameCount, threadCount };
}

/** One thread's view of an arena: the memory that holds cached pages, and the kernels that can see it. */
export class Arena {
  readonly kernels: Kernels;
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly scratchAddress: number;
  readonly batchSpaceAddress: number;
  /** Three buffers at the start of the scratch space, each of `DECODE_SIZE` values. */
  readonly ints: Int32Array;
  readonly intsAddress: number;
  readonly moreInts: Int32Array;
  readonly moreIntsAddress: number;
  readonly doubles: Float64Array;
  readonly doublesAddress: number;

  constructor({ memory, frameCount, threadCount }: SharedArena, thread: number) {
    const { buffer } = memory;
    this.kernels = instantiateKernels(memory);
    this.kernels.attachPageTable(FIRST_SCRATCH + threadCount * BYTES_PER_THREAD, frameCount, threadCount, thread);
    this.kernels.unpinAll();
    this.bytes = Buffer.from(buffer);
    this.view = new DataView(buffer);
    this.scratchAddress = FIRST_SCRATCH + thread * BYTES_PER_THREAD;
    this.batchSpaceAddress = this.scratchAddress + SCRATCH_SIZE;
    this.intsAddress = this.scratchAddress;
    this.moreIntsAddress = this.intsAddress + 4 * DECODE_SIZE + SLACK;
    this.doublesAddress = this.moreIntsAddress + 4 * DECODE_SIZE + SLACK;
    this.ints = new Int32Array(buffer, this.intsAddress, DECODE_SIZE);
    this.moreInts = new Int32Array(buffer, this.moreIntsAddress, DECODE_SIZE);
    this.doubles = new Float64Array(buffer, this.doublesAddress, DECODE_SIZE);
  }
}
