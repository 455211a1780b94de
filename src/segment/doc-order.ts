import { IntList } from '../codec/lists.ts';
import type { Job, Task } from '../runtime/job.ts';
import { allocate, type Meter } from '../runtime/memory.ts';
import { WINDOW_SIZE } from './format.ts';

/**
 * Which documents of some inputs go into a new segment, and in what order, as runs of neighbours.
 * Every structure is written through it, so documents that are appended as one run stay one contiguous block.
 */
export class DocOrder {
  docCount = 0;
  /** For each input, each document's new number, or -1. */
  readonly docMaps: readonly Int32Array[];
  /** Whether the documents are in the order of the inputs, so that postings need no sorting. */
  keepsInputOrder = true;
  /** Triples of input, first document and end. */
  private readonly runs: IntList;

  constructor(inputDocCounts: readonly number[], meter: Meter) {
    this.docMaps = inputDocCounts.map((count) => allocate(meter, Int32Array, count).fill(-1));
    this.runs = new IntList(meter);
  }

  /** The inputs one after another, without their deleted documents. */
  static concatenate(
    inputDocCounts: readonly number[],
    deleted: readonly ({ has(doc: number): boolean } | undefined)[],
    meter: Meter,
  ): DocOrder {
    const order = new DocOrder(inputDocCounts, meter);
    for (const [input, docCount] of inputDocCounts.entries()) {
      const gone = deleted[input];
      if (!gone) order.append(input, 0, docCount);
      else for (let doc = 0; doc < docCount; doc++) if (!gone.has(doc)) order.append(input, doc, doc + 1);
    }
    return order;
  }

  append(input: number, from: number, to: number): void {
    for (let doc = from; doc < to; doc++) this.docMaps[input][doc] = this.docCount++;
    const { values, length } = this.runs;
    if (length > 0) {
      const lastInput = values[length - 3];
      const lastEnd = values[length - 1];
      if (input === lastInput && from === lastEnd) {
        values[length - 1] = to;
        return;
      }
      if (input < lastInput || (input === lastInput && from < lastEnd)) this.keepsInputOrder = false;
    }
    this.runs.push(input);
    this.runs.push(from);
    this.runs.push(to);
  }

  /** Visits the runs in order, cut at every multiple of `pieceSize` documents of their input. */
  *forEachPiece(
    job: Job,
    visit: (input: number, from: number, to: number) => void,
    pieceSize = WINDOW_SIZE,
  ): Task<void> {
    const { values, length } = this.runs;
    for (let run = 0; run < length; run += 3) {
      for (let from = values[run + 1], to; from < values[run + 2]; from = to) {
        to = Math.min(values[run + 2], from - (from % pieceSize) + pieceSize);
        visit(values[run], from, to);
        if (job.sliceIsOver()) yield;
      }
    }
  }
}
