import { performance } from 'node:perf_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** All requests share the ingest thread, so it looks for new ones this often. */
const SLICE_MILLIS = 10;

let sliceEnd = 0;
let turn: Promise<void> | undefined;

export function sliceIsOver(now: number): boolean {
  return now >= sliceEnd;
}

/** Waits for the next slice, and gives the time then. */
export async function pause(): Promise<number> {
  await (turn ??= nextTurn().then(() => {
    turn = undefined;
    sliceEnd = performance.now() + SLICE_MILLIS;
  }));
  return performance.now();
}
