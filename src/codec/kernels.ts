import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { VectorKernels } from './vector-kernels.ts';

/** The exports of `kernels/`, where each is described. Addresses are byte offsets into the instance's memory. */
export interface Kernels extends VectorKernels {
  attachPageTable(start: number, frameCount: number, threadCount: number, thread: number): number;
  pinPage(file: number, page: number): number;
  unpinAll(): void;
  claimFrame(): number;
  publishFrame(file: number, page: number): void;
  dropPages(file: number, firstPage: number, pageCount: number): void;
  countCached(file: number, firstPage: number, pageCount: number): number;
  releaseThread(thread: number): void;

  unpackInts(source: number, bits: number, count: number, base: number, target: number): void;
  unpackAscending(source: number, bits: number, count: number, previous: number, target: number): void;
  scaleToDoubles(source: number, count: number, base: number, step: number, target: number): void;
  sumDoubles(values: number, count: number): number;
  leastDouble(values: number, count: number, sign: number): number;
  tallyBins(
    values: number,
    count: number,
    origin: number,
    step: number,
    firstBin: number,
    binCount: number,
    counts: number,
  ): void;

  fillRange(docs: number, scores: number, count: number, first: number, score: number): void;
  keepMatches(docs: number, scores: number, probed: number, count: number): number;
  keepAbove(docs: number, scores: number, count: number, floor: number): number;
  keepUnmarked(docs: number, scores: number, count: number, bitmap: number): number;
  addMatches(scores: number, probed: number, count: number): void;
  firstAbove(scores: number, from: number, count: number, floor: number): number;
  clearUnion(seen: number): void;
  addToUnion(seen: number, sums: number, docs: number, scores: number, count: number): void;
  listUnion(seen: number, sums: number, firstDoc: number, floor: number, docs: number, scores: number): number;

  markDocs(marks: number, docs: number, count: number): void;
  markPacked(source: number, bits: number, count: number, low: number, high: number, marks: number): void;
  countLiveMarks(marks: number, deleted: number): number;

  aimScoring(normOfDocZero: number, gains: number, weight: number): void;
  appendPostings(blockDocs: number, freqs: number, count: number, floor: number, docs: number, scores: number): number;
  probePostings(blockDocs: number, freqs: number, length: number, docs: number, count: number, scores: number): number;
  scoreImpacts(impacts: number, gains: number, weight: number): number;
  beginPhraseTerm(
    docs: number,
    count: number,
    space: number,
    mostStarts: number,
    offset: number,
    isFirst: number,
  ): void;
  narrowPhrase(blockDocs: number, gapEnds: number, length: number, gaps: number, bits: number): number;
  phraseDocCount(): number;
  phraseFreqs(target: number): void;

  selectBetween(source: number, count: number, low: number, high: number, first: number, target: number): number;
}

const WASM_PAGE_SIZE = 65_536;

let compiled: WebAssembly.Module | undefined;

/** Memory that kernels can run on. The system backs it only as it is touched. */
export function createKernelMemory(bytes: number): WebAssembly.Memory {
  const pages = Math.max(1, Math.ceil(bytes / WASM_PAGE_SIZE));
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

export function instantiateKernels(memory: WebAssembly.Memory): Kernels {
  compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#built/kernels.wasm')));
  // The exports object is a frozen dictionary; calls through an ordinary copy are faster.
  return { ...new WebAssembly.Instance(compiled, { env: { memory } }).exports } as unknown as Kernels;
}
