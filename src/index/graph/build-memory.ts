import { createKernelMemory, instantiateKernels, type Kernels } from '../../codec/kernels.ts';
import type { Meter } from '../../runtime/memory.ts';
import type { KernelMemory } from './kernel-search.ts';

/** Keeps every address a positive 32-bit integer. */
export const MAX_BUILD_BYTES = 2 ** 31 - 2 ** 20;

/** Kernels take address 0 for none, and read a little past their data. */
const MARGIN = 64;

/** Only the garbage collector frees such a memory, in its own time. Until it does, the next build uses it again. */
let spare: WeakRef<WebAssembly.Memory> | undefined;

/** The private memory of one build. */
export class BuildMemory implements KernelMemory {
  readonly kernels: Kernels;
  readonly bytes: Buffer;
  readonly view: DataView;
  private readonly memory: WebAssembly.Memory;
  private used = MARGIN;

  /** `size` is the sum of what will be taken. */
  constructor(
    private readonly size: number,
    private readonly meter: Meter,
  ) {
    meter.charge(size);
    const needed = size + 64 * MARGIN;
    const old = spare?.deref();
    spare = undefined;
    // What is not touched costs nothing, and the room lets larger builds follow.
    this.memory =
      old && old.buffer.byteLength >= needed ? old : createKernelMemory(Math.min(Math.ceil(4 * needed), 2 ** 31));
    this.kernels = instantiateKernels(this.memory);
    this.bytes = Buffer.from(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
  }

  /** The address of so many bytes, which are not cleared. */
  take(bytes: number): number {
    const address = this.used;
    this.used += MARGIN * Math.ceil(bytes / MARGIN);
    return address;
  }

  floatsAt(address: number, count: number): Float32Array {
    return new Float32Array(this.bytes.buffer, address, count);
  }

  release(): void {
    this.meter.charge(-this.size);
    spare = new WeakRef(this.memory);
  }
}
