import { WINDOW_SIZE } from '../../segment/format.ts';

/** Ascending documents of one window, with their scores. */
export class Batch {
  count = 0;
  readonly scores = new Float64Array(WINDOW_SIZE);
  private readonly docBuffer = new Int32Array(WINDOW_SIZE);
  /** The first document of a range that has not been written out, or -1. Some readers never need it to be. */
  private rangeStart = -1;

  get docs(): Int32Array {
    const { docBuffer, rangeStart } = this;
    if (rangeStart >= 0) {
      for (let i = 0, { count } = this; i < count; i++) docBuffer[i] = rangeStart + i;
      this.rangeStart = -1;
    }
    return docBuffer;
  }

  get firstDoc(): number {
    return this.rangeStart >= 0 ? this.rangeStart : this.docBuffer[0];
  }

  /** Empties the batch and returns the array to write its documents to. */
  clear(): Int32Array {
    this.count = 0;
    this.rangeStart = -1;
    return this.docBuffer;
  }

  setRange(first: number, count: number, score: number): void {
    this.count = count;
    this.rangeStart = first;
    this.scores.fill(score, 0, count);
  }
}

const pool: Batch[] = [];
let borrowed = 0;

/** A batch for use within one step. Batches are given back in the reverse order of borrowing. */
export function borrowBatch(): Batch {
  return (pool[borrowed++] ??= new Batch());
}

export function returnBatches(count: number): void {
  borrowed -= count;
}

/** Runs before each step, because a step that threw did not give its batches back. */
export function returnAllBatches(): void {
  borrowed = 0;
}
