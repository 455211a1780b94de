/** How `continueWalk` left a walk. */
export const enum WalkState {
  Done,
  Unfinished,
  /** Pages must be loaded first. */
  Missed,
  OutOfScans,
}

/** The most nodes that `scanNodes` takes, and the most pages that a kernel misses at once. */
export const NODE_BATCH = 256;

/** The kernels of vector search. `search` is the address that `layOutSearch` was given. */
export interface VectorKernels {
  describeRecords(
    at: number,
    file: number,
    firstPage: number,
    perPage: number,
    offset: number,
    size: number,
    count: number,
  ): void;
  encodeVector(metric: number, floats: number, centre: number, dimension: number, code: number): void;

  layOutSearch(
    search: number,
    metric: number,
    dimension: number,
    capacity: number,
    frontierCapacity: number,
    nodeCount: number,
    misses: number,
  ): number;
  vectorsOfSearch(search: number): number;
  aimSearch(search: number, floats: number, centre: number): void;
  startScan(search: number, wanted: number): void;
  scanNodes(search: number, nodes: number, count: number): 0 | 1;
  takeFound(search: number, nodes: number, distances: number): number;

  describeGraph(search: number, layerCount: number, scaling: number, linkBits: number): void;
  linksOfSearch(search: number, layer: number): number;
  memberBelow(member: number, layer: number, scaling: number): number;
  nodeOf(member: number, layer: number, scaling: number): number;
  startWalk(search: number, ef: number, maxScans: number, lastLayer: number, accepted: number): void;
  continueWalk(search: number, steps: number): WalkState;

  aimAtMember(search: number, member: number, layer: number): void;
  linkMember(search: number, member: number, wanted: number, slack: number): void;
}
