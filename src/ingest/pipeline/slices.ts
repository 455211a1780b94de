import { performance } from 'node:perf_hooks';

/** All requests share the ingest thread, so it looks for new ones this often. */
const SLICE_MILLIS = 10;

const waiting: ((now: number) => void)[] = [];
let sliceEnd = 0;
let isTurnComing = false;
let favoursNewest = false;

export function sliceIsOver(now: number): boolean {
  return now >= sliceEnd;
}

/** Waits for room in a later slice, and gives the time then. */
export function pause(): Promise<number> {
  requestTurn();
  return new Promise((resolve) => waiting.push(resolve));
}

function requestTurn(): void {
  if (!isTurnComing) setImmediate(() => void takeTurn());
  isTurnComing = true;
}

/** Slices go to the newest and the oldest in turn: a small write passes a slow bulk request, and cannot starve it. */
async function takeTurn(): Promise<void> {
  favoursNewest = !favoursNewest;
  sliceEnd = performance.now() + SLICE_MILLIS;
  for (let now; waiting.length > 0 && !sliceIsOver((now = performance.now()));) {
    (favoursNewest ? waiting.pop() : waiting.shift())?.(now);
    // The one that was woken runs before this goes on.
    await Promise.resolve();
  }
  isTurnComing = false;
  if (waiting.length > 0) requestTurn();
}
