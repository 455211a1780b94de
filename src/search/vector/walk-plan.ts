import type { PagedFile } from '../../store/paged-file.ts';

/** How hard a search tries on a graph. */
export interface Effort {
  readonly ef: number;
  readonly maxScanNum: number;
  /** A filtered search is exact in a segment where fewer documents match. */
  readonly exactBelow: number;
}

export interface WalkPlan {
  readonly graph: PagedFile;
  /** How many nodes the walk keeps, and how many of them are then measured on their floats. */
  readonly ef: number;
  readonly reranked: number;
  readonly maxScans: number;
  /** A walk that is stopped at `maxScans` with fewer nodes than this gives way to a scan. */
  readonly neededAtLimit: number;
}

export interface WalkInput {
  readonly graph: PagedFile;
  readonly dimension: number;
  readonly nodeCount: number;
  readonly candidateCount: number;
  readonly k: number;
}

/** About how many nodes a walk measures for each that it keeps. */
export const SCANS_PER_KEPT = 10;

/** Plans a walk, unless a scan of the candidates is likely to be quicker. */
export function planWalk(input: WalkInput, effort: Effort): WalkPlan | undefined {
  const { graph, dimension, nodeCount, candidateCount, k } = input;
  if (candidateCount < effort.exactBelow) return undefined;
  // Codes misplace near neighbours by a few ranks.
  const ef = Math.max(effort.ef, k + Math.ceil(k / 2), k + 5);
  const reranked = Math.max(2 * k, k + 10, Math.ceil(ef / 4));
  const limit = Math.max(effort.maxScanNum, ef);
  const scanCost = Math.ceil((candidateCount * scanNanos(dimension)) / walkNanos(dimension));
  const walkCost = (SCANS_PER_KEPT * ef * nodeCount) / candidateCount;
  if (Math.min(walkCost, limit) >= scanCost) return undefined;
  if (candidateCount === nodeCount) return { graph, ef, reranked, maxScans: limit, neededAtLimit: k };

  // Candidates may lie far from the query. Then the walk passes many others, and what it has when it is stopped is poor.
  const isTooSparse = walkCost >= limit && 2 * candidateCount < nodeCount;
  if (isTooSparse) return undefined;
  if (limit > 2 * scanCost) return { graph, ef, reranked, maxScans: 2 * scanCost, neededAtLimit: Infinity };
  return { graph, ef, reranked, maxScans: limit, neededAtLimit: walkCost >= limit ? k : ef };
}

// The time to measure one vector, as measured in a scan and in a walk. Only their ratio matters.

function scanNanos(dimension: number): number {
  return 8 + dimension / 4;
}

function walkNanos(dimension: number): number {
  return 40 + dimension / 8;
}
