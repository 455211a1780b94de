import { tableBytesFor, USUAL_DEPTH, type CodesInfo, type GraphContents } from '../graph/format.ts';
import { KernelSearch, type SearchShape } from '../graph/kernel-search.ts';
import { componentCount, storedSize, type VectorSpace } from '../mapping/fields/vector/values.ts';
import { ROOM_FOR_SEARCH } from './paged-search.ts';

/** How hard a search tries. */
export interface Effort {
  readonly ef: number;
  readonly maxScanNum: number;
  /** A search is exact in a segment that has fewer candidates. */
  readonly exactBelow: number;
  /** The share of an inverted file's lists that is probed. */
  readonly probedShare: number;
  /** How many codes are measured again on their vectors, for each neighbour. Each segment knows what its codes need. */
  readonly oversample?: number | undefined;
}

export interface Problem {
  readonly space: VectorSpace;
  readonly contents: GraphContents | undefined;
  readonly nodeCount: number;
  readonly candidateCount: number;
  readonly k: number;
}

export interface Walk {
  /** How many nodes the walk keeps. */
  readonly ef: number;
  readonly maxScans: number;
  /** A walk that is stopped at `maxScans` with fewer nodes than this gives way to a scan. */
  readonly neededAtLimit: number;
  /** Above 0, it hops over nodes that are not candidates, unless less than this share are around its start. */
  readonly leastShare: number;
}

/** A walk or a probe of lists is tried first, if there is one. A scan of the candidates is the last resort. */
export interface Strategy {
  readonly walk: Walk | undefined;
  /** The share of the lists to probe, or 0. */
  readonly probedShare: number;
  /** How many of the nearest codes are measured again on their vectors. 0 if codes are not used. */
  readonly reranked: number;
  /** The same for a scan. */
  readonly rerankedAfterScan: number;
  readonly shape: SearchShape;
}

/** About how many nodes a walk measures for each that it keeps. */
export const SCANS_PER_KEPT = 10;
const MOST_RERANKED = 200_000;
/** Hops are for filters that pass less than the first share. Below the second, the nodes within two links are too few. */
const HOPS_BELOW = 0.6;
const HOPS_ABOVE = 0.04;

/** Picks what is likely to be quickest. */
export function chooseStrategy(problem: Problem, effort: Effort): Strategy {
  const { space, contents, nodeCount, candidateCount, k } = problem;
  if (!contents || candidateCount < effort.exactBelow) return exactScan(problem);
  const { codes } = contents;
  const depth = effort.oversample ?? Math.max(codes?.depth ?? 0, USUAL_DEPTH);
  const reranked = codes ? Math.min(Math.max(Math.ceil(depth * k), k + 10), MOST_RERANKED) : 0;
  const rerankedAfterScan = codes ? Math.min(2 * reranked, MOST_RERANKED) : 0;
  const nanos = nanosFor(problem, codes);
  const exactNanos = candidateCount * nanosFor(problem, undefined).inScan;
  const codesNanos = candidateCount * nanos.inScan + rerankedAfterScan * nanosToMeasure(storedSize(space), true);
  const walk =
    'layers' in contents
      ? planWalk(problem, effort, depth, Math.min(exactNanos, codesNanos) / nanos.inWalk)
      : undefined;
  // A filter thins every list, so more are probed.
  const probedShare = 'lists' in contents ? (effort.probedShare * nodeCount) / candidateCount : 1;
  if (!walk && probedShare >= 1 && exactNanos <= codesNanos) return exactScan(problem);
  const shape = {
    metric: space.metric,
    dimension: componentCount(space),
    wanted: Math.max(k, walk?.ef ?? 0, rerankedAfterScan),
    nodeCount: walk ? nodeCount : 0,
    maxScans: walk?.maxScans ?? 0,
    tableBytes: codes?.product ? tableBytesFor(codes.product.fragmentCount, codes.product.coarse.count) : 0,
  };
  if (KernelSearch.bytesFor(shape) + shape.nodeCount / 8 + 256 > ROOM_FOR_SEARCH) return exactScan(problem);
  return {
    walk,
    probedShare: probedShare < 1 ? probedShare : 0,
    reranked: codes && walk ? Math.max(reranked, Math.ceil(walk.ef / 4)) : reranked,
    rerankedAfterScan: exactNanos <= codesNanos ? 0 : rerankedAfterScan,
    shape,
  };
}

function exactScan({ space, k }: Problem): Strategy {
  const shape = {
    metric: space.metric,
    dimension: componentCount(space),
    wanted: k,
    nodeCount: 0,
    maxScans: 0,
    tableBytes: 0,
  };
  return { walk: undefined, probedShare: 0, reranked: 0, rerankedAfterScan: 0, shape };
}

/** `scanCost` is what a scan costs, in nodes of a walk. */
function planWalk(
  { nodeCount, candidateCount, k }: Problem,
  effort: Effort,
  depth: number,
  scanCost: number,
): Walk | undefined {
  // Codes misplace near neighbours by a few ranks, and coarse ones by many.
  const ef = Math.min(Math.max(effort.ef, Math.ceil(0.75 * depth * k), k + 5), MOST_RERANKED);
  const limit = Math.max(effort.maxScanNum, ef);
  const share = candidateCount / nodeCount;
  const hops = share < HOPS_BELOW && share >= HOPS_ABOVE;
  const plainCost = (SCANS_PER_KEPT * ef) / share;
  const cost = hops ? Math.min(plainCost, 3 * SCANS_PER_KEPT * ef) : plainCost;
  if (Math.min(cost, limit) >= scanCost) return undefined;
  if (share === 1) return { ef, maxScans: limit, neededAtLimit: k, leastShare: 0 };

  // Candidates may lie far from the query. Then the walk passes many others, and what it has when it is stopped is poor.
  if (cost >= limit && share < 0.5) return undefined;
  const leastShare = hops ? share / 2 : 0;
  const bound = Math.ceil(2 * scanCost);
  if (limit > bound) return { ef, maxScans: bound, neededAtLimit: Infinity, leastShare };
  return { ef, maxScans: limit, neededAtLimit: cost >= limit ? k : ef, leastShare };
}

// The time to measure one node, as measured on one machine. Only the ratios matter.

function nanosFor(
  { space, nodeCount, candidateCount }: Problem,
  codes: CodesInfo | undefined,
): { inScan: number; inWalk: number } {
  const bytes = codes ? codes.records.size * (codes.product ? 4 : 1) : storedSize(space);
  return { inScan: nanosToMeasure(bytes, 2 * candidateCount < nodeCount), inWalk: 30 + nanosToMeasure(bytes, true) };
}

export function nanosToMeasure(bytes: number, isScattered: boolean): number {
  return isScattered ? 15 + bytes / 4 : 6 + bytes / 10;
}
