import type { Kernels } from '../../codec/kernels.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import { BATCH_SPACE_SIZE, SLACK, type Arena } from '../../store/arena.ts';

/** The scores of some batch. Kernels can see them, which is not true of other arrays. */
export type Scores = Float64Array & { readonly inArena: true };

const DOCS_BYTES = 4 * WINDOW_SIZE + SLACK;
const BATCH_BYTES = DOCS_BYTES + 8 * WINDOW_SIZE + SLACK;
const GAINS_BYTES = 4 * 256;

/** Ascending documents of one window, with their scores. It lies in the arena of their segment. */
export class Batch {
  count = 0;
  readonly kernels: Kernels;
  readonly scoresAddress: number;
  private readonly docBuffer: Int32Array;
  private readonly scoreBuffer: Scores;
  /** A range of documents with one score is written out only when asked for. Some readers never do. */
  private rangeStart = -1;
  private rangeScore = 0;

  constructor(
    { kernels, bytes: { buffer } }: Arena,
    private readonly address: number,
  ) {
    this.kernels = kernels;
    this.scoresAddress = address + DOCS_BYTES;
    this.docBuffer = new Int32Array(buffer, address, WINDOW_SIZE);
    this.scoreBuffer = new Float64Array(buffer, this.scoresAddress, WINDOW_SIZE) as Scores;
  }

  get docs(): Int32Array {
    if (this.rangeStart >= 0) this.writeRange();
    return this.docBuffer;
  }

  /** Ask for this before `scoresAddress` is read. */
  get docsAddress(): number {
    if (this.rangeStart >= 0) this.writeRange();
    return this.address;
  }

  get scores(): Scores {
    if (this.rangeStart >= 0) this.writeRange();
    return this.scoreBuffer;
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
    this.rangeScore = score;
  }

  /** Keeps the documents that `probed` says match, and adds their probed scores to their own. */
  keepMatches(probed: Scores): void {
    this.count = this.kernels.keepMatches(this.docsAddress, this.scoresAddress, probed.byteOffset, this.count);
  }

  /** Adds the probed scores of the documents that match, and keeps the others too. */
  addMatches(probed: Scores): void {
    this.kernels.addMatches(this.scores.byteOffset, probed.byteOffset, this.count);
  }

  keepAbove(floor: number): void {
    this.count = this.kernels.keepAbove(this.docsAddress, this.scoresAddress, this.count, floor);
  }

  private writeRange(): void {
    this.kernels.fillRange(this.address, this.scoresAddress, this.count, this.rangeStart, this.rangeScore);
    this.rangeStart = -1;
  }
}

/** One thread's batch space in one arena: a table of BM25 gains, and then a stack of batches. */
class BatchSpace {
  readonly batches: Batch[] = [];
  readonly gains: Float32Array;
  gainsSource: Float32Array | undefined = undefined;

  constructor(readonly arena: Arena) {
    this.gains = new Float32Array(arena.bytes.buffer, arena.batchSpaceAddress, GAINS_BYTES / 4);
  }

  addBatch(): Batch {
    const offset = GAINS_BYTES + this.batches.length * BATCH_BYTES;
    if (offset + BATCH_BYTES > BATCH_SPACE_SIZE) throw new Error('a query is nested too deeply for its batches');
    const batch = new Batch(this.arena, this.arena.batchSpaceAddress + offset);
    this.batches.push(batch);
    return batch;
  }
}

const spaces = new WeakMap<Arena, BatchSpace>();
let space: BatchSpace;
let borrowed = 0;

/** Runs before each step on a segment in `arena`. It takes back the batches of a step that threw. */
export function startStep(arena: Arena): void {
  borrowed = 0;
  if (space?.arena === arena) return;
  space = spaces.get(arena) ?? new BatchSpace(arena);
  spaces.set(arena, space);
}

/** An empty batch for use within one step. Batches are given back in the reverse order of borrowing. */
export function borrowBatch(): Batch {
  const batch = space.batches[borrowed++] ?? space.addBatch();
  batch.clear();
  return batch;
}

export function returnBatches(count: number): void {
  borrowed -= count;
}

/** The arena address of a copy of a field's gains, which holds until the next call. */
export function stageGains(gains: Float32Array): number {
  if (space.gainsSource !== gains) space.gains.set((space.gainsSource = gains));
  return space.arena.batchSpaceAddress;
}
