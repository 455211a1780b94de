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
  centreVector(metric: number, floats: number, centre: number, dimension: number): number;
  encodeScalars(metric: number, floats: number, centre: number, dimension: number, bits: number, code: number): void;
  nearestCentroid(point: number, length: number, centroids: number, count: number): number;

  layOutSearch(
    search: number,
    metric: number,
    dimension: number,
    capacity: number,
    frontierCapacity: number,
    nodeCount: number,
    tableBytes: number,
    misses: number,
  ): number;
  vectorsOfSearch(search: number): number;
  aimSearch(search: number, encoding: number, query: number, centre: number, fragments: number): void;
  tabulateRows(search: number, rows: number, first: number, count: number): void;
  tabulateCoarse(search: number, centroids: number, first: number, count: number): void;
  measureNodes(search: number, nodes: number, count: number): number;
  startScan(search: number, wanted: number): void;
  scanNodes(search: number, nodes: number, count: number): 0 | 1;
  scanRecord(search: number, node: number, record: number): void;
  takeFound(search: number, nodes: number, distances: number): number;

  describeGraph(search: number, layerCount: number, scaling: number, linkBits: number): void;
  linksOfSearch(search: number, layer: number): number;
  memberBelow(member: number, layer: number, scaling: number): number;
  nodeOf(member: number, layer: number, scaling: number): number;
  startWalk(
    search: number,
    ef: number,
    maxScans: number,
    lastLayer: number,
    accepted: number,
    leastShare: number,
  ): void;
  continueWalk(search: number, steps: number): WalkState;

  aimAtMember(search: number, member: number, layer: number): void;
  linkMember(search: number, member: number, wanted: number, slack: number): void;
}
