// The state of one search for a query's nearest vectors, and the scan of vectors that the caller names.
// All of it is in the caller's memory, so a search can be put aside and taken up again at the same address.
import { distanceOf, Heap, keyOf } from './heap';
import { frameEndOf } from './page-table';
import { Misses, Records } from './records';
import { paddedLength } from './scalar-codes';
import { Scorer } from './scorer';

/** The most vectors that are measured together. So many pages stay pinned. */
export const BATCH_SIZE: u32 = 256;
const MAX_LAYERS = 32;
const CACHE_LINE = 64;
/** How much is fetched ahead of being measured: a part of the processor's first cache. */
const FETCH_AHEAD: u32 = 16384;

/** Keeps the compiler from dropping the loads that fetch ahead. */
export let fetched: u32 = 0;

@unmanaged
export class Search {
  scorer: Scorer;
  /** The floats or the codes, whichever the scorer is aimed at. */
  vectors: Records;
  misses: Misses;
  /** The nearest so far, at most `wanted` of them, with the farthest on top. */
  found: Heap;
  wanted: u32;
  /** For each of a batch: its address, and then its distance. */
  batch: usize;

  // The rest is for walks.
  layers: usize;
  layerCount: u32;
  scaling: u32;
  linkBits: u32;
  layer: u32;
  lastLayer: u32;
  ef: u32;
  capacity: u32;
  /** Members whose links are yet to be followed. Keys are inverted, so the nearest is on top. */
  frontier: Heap;
  frontierCapacity: u32;
  visited: usize;
  accepted: usize;
  /** Whether the walk passes through members that are not accepted without measuring them. */
  hops: bool;
  /** It does not if less than this share is accepted where it starts. 0 once that has been looked at. */
  leastShare: f32;
  /** The members that it hops over in one step. */
  bridges: usize;
  /** Members that have been reached and not measured, and the distance of the one that led to them. */
  pending: usize;
  pendingCount: u32;
  sourceDistance: f32;
  scansLeft: i32;

  @inline links(layer: u32): Records {
    return changetype<Records>(this.layers + layer * offsetof<Records>());
  }
}

let cursor: usize = 0;

/** Lays a search out from its own address on, and returns where it ends. `misses` has room for a batch's pages. */
export function layOutSearch(
  search: Search,
  metric: i32,
  dimension: u32,
  capacity: u32,
  frontierCapacity: u32,
  nodeCount: u32,
  tableBytes: u32,
  misses: Misses,
): usize {
  cursor = changetype<usize>(search);
  take(offsetof<Search>());
  search.scorer = changetype<Scorer>(take(offsetof<Scorer>()));
  search.vectors = changetype<Records>(take(offsetof<Records>()));
  search.found = changetype<Heap>(take(offsetof<Heap>()));
  search.frontier = changetype<Heap>(take(offsetof<Heap>()));
  search.layers = take(MAX_LAYERS * offsetof<Records>());
  search.batch = take(4 * BATCH_SIZE);
  search.pending = take(4 * BATCH_SIZE);
  search.bridges = take(4 * BATCH_SIZE);
  search.scorer.centred = take(4 * dimension);
  search.scorer.integers = take(2 * paddedLength(dimension, 32));
  search.scorer.tables = take(tableBytes);
  search.found.keys = take(8 * (max(capacity, BATCH_SIZE) + 2));
  search.frontier.keys = take(8 * (max(frontierCapacity, BATCH_SIZE) + 2));
  search.visited = take((nodeCount + 7) >> 3);
  search.scorer.metric = metric;
  search.scorer.dimension = dimension;
  search.capacity = capacity;
  search.frontierCapacity = frontierCapacity;
  search.misses = misses;
  return cursor;
}

/** Where to describe the records that are measured. */
export function vectorsOfSearch(search: Search): Records {
  return search.vectors;
}

/** Sets the query, and how the records are encoded. Only codes have a `centre`, and only product codes `fragments`. */
export function aimSearch(search: Search, encoding: i32, query: usize, centre: usize, fragments: u32): void {
  search.scorer.fragments = fragments;
  search.scorer.aim(encoding, query, centre);
}

/** A search that is aimed at product codes must then be shown all the codebook's rows and all the coarse centroids. */
export function tabulateRows(search: Search, rows: usize, first: u32, count: u32): void {
  search.scorer.tabulateRows(rows, first, count);
}

export function tabulateCoarse(search: Search, centroids: usize, first: u32, count: u32): void {
  search.scorer.tabulateCoarse(centroids, first, count);
}

export function startScan(search: Search, wanted: u32): void {
  search.found.size = 0;
  search.wanted = wanted;
}

/** Measures up to a batch of nodes, and returns the address of their distances, or 0 if pages are missing. */
export function measureNodes(search: Search, nodes: usize, count: u32): usize {
  const batch = search.batch;
  if (count == 0) return batch;
  memory.copy(batch, nodes, 4 * count);
  if (!pinBatch(search, count)) return 0;
  // The processor sees for itself what comes next in a run of neighbours.
  const isRun = load<u32>(nodes + 4 * (count - 1)) - load<u32>(nodes) < 2 * count;
  if (isRun) search.scorer.measure(batch, batch + 4 * count);
  else measureScattered(search, count);
  return batch;
}

/** Measures up to a batch of nodes and keeps the nearest. If pages are missing, does nothing and returns false. */
export function scanNodes(search: Search, nodes: usize, count: u32): bool {
  const distances = measureNodes(search, nodes, count);
  if (distances == 0) return false;
  for (let at: u32 = 0; at < 4 * count; at += 4) {
    const key = inline.always(keyOf(load<f32>(distances + at), load<u32>(nodes + at)));
    search.found.offer(key, search.wanted);
  }
  return true;
}

/** Scans one node whose record the caller has found. */
export function scanRecord(search: Search, node: u32, record: usize): void {
  store<usize>(search.batch, record);
  search.scorer.measure(search.batch, search.batch + 4);
  search.found.offer(keyOf(load<f32>(search.batch), node), search.wanted);
}

/** Writes what was found, nearest first, and returns how many. It ends the scan or walk. */
export function takeFound(search: Search, nodes: usize, distances: usize): u32 {
  const count = search.found.size;
  const keys = search.found.sort();
  for (let i: u32 = 0; i < count; i++) {
    store<u32>(nodes + 4 * i, load<u32>(keys + 8 * i));
    store<f32>(distances + 4 * i, distanceOf(load<i64>(keys + 8 * i)));
  }
  return count;
}

/** Replaces the nodes in the batch by their records' addresses, unless pages are missing. */
export function pinBatch(search: Search, count: u32): bool {
  const vectors = search.vectors;
  const misses = search.misses;
  misses.count = 0;
  let last: u32 = u32.MAX_VALUE - 1;
  let address: usize = 0;
  let pageEnd: usize = 0;
  for (let at = search.batch, end = at + 4 * count; at < end; at += 4) {
    const node = load<u32>(at);
    address += vectors.size;
    // A scan mostly goes on in the page where it is.
    if (node != last + 1 || address + vectors.size > pageEnd) {
      address = vectors.pin(node, misses);
      pageEnd = vectors.file == 0 || address == 0 ? 0 : frameEndOf(address);
    }
    store<usize>(at, address);
    last = node;
  }
  return misses.count == 0;
}

/** Replaces the addresses in the batch, which lie all over the memory, by distances. */
export function measureScattered(search: Search, count: u32): void {
  const size = search.vectors.size;
  const groupBytes = 16 * max(FETCH_AHEAD / (4 * size), 1);
  for (let group = search.batch, end = group + 4 * count; group < end; group += groupBytes) {
    const groupEnd = min(group + groupBytes, end);
    for (let at = group; at < groupEnd; at += 4) inline.always(fetchAhead(load<usize>(at), size));
    search.scorer.measure(group, groupEnd);
  }
}

/** WebAssembly has no prefetch. Loads that nothing waits for do as well: their cache misses overlap. */
export function fetchAhead(record: usize, size: u32): void {
  const last = record + size - 1;
  let sum = <u32>load<u8>(last);
  for (; record < last; record += CACHE_LINE) sum += load<u8>(record);
  fetched = sum;
}

function take(bytes: u32): usize {
  const start = (cursor + 15) & ~15;
  cursor = start + bytes;
  return start;
}
