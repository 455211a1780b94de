import { IntList } from '../codec/lists.ts';
import type { Job, Task } from '../runtime/job.ts';
import { allocate, type Meter } from '../runtime/memory.ts';
import { WINDOW_SIZE } from './format.ts';

type PieceVisitor = (input: number, from: number, to: number) => void;

const PIECES_BETWEEN_BREAKS = 64;

/** For each new number, the input that the document comes from and its number there. */
export interface Origins {
  readonly inputs: Int32Array;
  readonly docs: Int32Array;
}

/** Which documents of some inputs go into a new segment, and in what order. Every structure is written through it. */
export class DocOrder {
  docCount = 0;
  /** For each input, each document's new number, or -1. */
  readonly docMaps: readonly Int32Array[];
  /** Whether the documents are in the order of the inputs, so that postings need no sorting. */
  keepsInputOrder = true;
  /** While they are: triples of input, first document and end. */
  private readonly runs: IntList;
  private inverse: Origins | undefined;

  constructor(
    inputDocCounts: readonly number[],
    private readonly meter: Meter,
  ) {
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
    if (!this.keepsInputOrder) return;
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

  /** May be asked for once all documents have been appended. */
  get origins(): Origins {
    if (this.inverse) return this.inverse;
    const inputs = allocate(this.meter, Int32Array, this.docCount);
    const docs = allocate(this.meter, Int32Array, this.docCount);
    for (const [input, docMap] of this.docMaps.entries()) {
      for (let doc = 0; doc < docMap.length; doc++) {
        if (docMap[doc] < 0) continue;
        inputs[docMap[doc]] = input;
        docs[docMap[doc]] = doc;
      }
    }
    return (this.inverse = { inputs, docs });
  }

  /** Visits the runs of neighbours in order, cut at every multiple of `pieceSize` documents of their input. */
  *forEachPiece(job: Job, visit: PieceVisitor, pieceSize = WINDOW_SIZE): Task<void> {
    if (!this.keepsInputOrder) return yield* this.forEachShuffledPiece(job, visit, pieceSize);
    const { values, length } = this.runs;
    for (let run = 0; run < length; run += 3) {
      for (let from = values[run + 1], to; from < values[run + 2]; from = to) {
        to = Math.min(values[run + 2], from - (from % pieceSize) + pieceSize);
        visit(values[run], from, to);
        if (job.sliceIsOver()) yield;
      }
    }
  }

  private *forEachShuffledPiece(job: Job, visit: PieceVisitor, pieceSize: number): Task<void> {
    const { inputs, docs } = this.origins;
    for (let from = 0, to = 1, pieces = 1; from < this.docCount; from = to++, pieces++) {
      while (
        to < this.docCount &&
        docs[to] === docs[to - 1] + 1 &&
        inputs[to] === inputs[from] &&
        docs[to] % pieceSize !== 0
      )
        to++;
      visit(inputs[from], docs[from], docs[from] + to - from);
      if (pieces % PIECES_BETWEEN_BREAKS === 0 && job.sliceIsOver()) yield;
    }
  }
}
