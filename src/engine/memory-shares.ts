import { readSetting, type Settings } from '../settings/settings.ts';

const LARGEST_BUFFER = 48 * 1024 * 1024;

/** Caps, in bytes, on the uses of `node.memory`. They rarely peak together, so they add up to more than it. */
export interface MemoryShares {
  /** What the guard's percentages are of: the room for searches, bodies and the main thread. */
  readonly heap: number;
  readonly pageCache: number;
  readonly queries: number;
  readonly merges: number;
  /** All indices' write buffers, and any one of them. Larger ones fall out of the processor's caches and gain nothing. */
  readonly allBuffers: number;
  readonly oneBuffer: number;
}

export function memorySharesOf(settings: Settings): MemoryShares {
  const memory = readSetting(settings, 'node.memory');
  return {
    heap: 0.5 * memory,
    pageCache: 0.4 * memory,
    queries: 0.3 * memory,
    merges: 0.5 * memory,
    allBuffers: 0.1 * memory,
    oneBuffer: Math.min(0.1 * memory, LARGEST_BUFFER),
  };
}
