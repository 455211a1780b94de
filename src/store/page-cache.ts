import { Arena, BYTES_PER_THREAD, createSharedArena, type SharedArena } from './arena.ts';
import { PAGE_SIZE } from './page-format.ts';

/** Keeps every address a positive 32-bit integer, with room for the page table. */
const LARGEST_ARENA = 1.9 * 2 ** 30;
/** A thread pins at most 512 frames, so with this many for each there is always one to evict. */
const MIN_FRAMES_PER_THREAD = 544;

export type SharedPageCache = readonly SharedArena[];

export function createPageCache(bytes: number, threadCount: number): SharedPageCache {
  const frames = Math.floor(bytes / PAGE_SIZE);
  const arenaCount = Math.max(1, Math.ceil(bytes / (LARGEST_ARENA - threadCount * BYTES_PER_THREAD)));
  const framesPerArena = Math.max(Math.floor(frames / arenaCount), MIN_FRAMES_PER_THREAD * threadCount);
  return Array.from({ length: arenaCount }, () => createSharedArena(framesPerArena, threadCount));
}

/** One thread's handle on the capped cache through which all files are read. */
export class PageCache {
  readonly arenas: readonly Arena[];

  constructor(shared: SharedPageCache, thread: number) {
    this.arenas = shared.map((arena) => new Arena(arena, thread));
  }

  /** Files that one kernel call reads together must be given the same `affinity`. */
  arenaFor(affinity: number): Arena {
    return this.arenas[affinity % this.arenas.length];
  }

  unpinAll(): void {
    for (const { kernels } of this.arenas) kernels.unpinAll();
  }

  releaseThread(deadThread: number): void {
    for (const { kernels } of this.arenas) kernels.releaseThread(deadThread);
  }
}
