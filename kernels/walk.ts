// The best-first walk down the layers of a graph. src/index/graph/format.ts describes the layers and their links.
import { distanceOf, keyOf } from './heap';
import { hopFrom, isSet, reachLinks } from './reach';
import { BATCH_SIZE, fetchAhead, measureScattered, pinBatch, Search } from './nearest';
import { Records } from './records';

const DONE = 0;
const UNFINISHED = 1;
const MISSED = 2;
const OUT_OF_SCANS = 3;

/** In the layers above the last, a walk keeps one in this many of `ef`. A single one gets stuck between clusters. */
const UPPER_SHARE: u32 = 8;

export function describeGraph(search: Search, layerCount: u32, scaling: u32, linkBits: u32): void {
  search.layerCount = layerCount;
  search.scaling = scaling;
  search.linkBits = linkBits;
}

/** Where to describe a layer's links. */
export function linksOfSearch(search: Search, layer: u32): Records {
  return search.links(layer);
}

/** The number that a member of `layer` has in the layer below. */
export function memberBelow(member: u32, layer: u32, scaling: u32): u32 {
  let hash = (member + (layer << 24)) * 0x9e3779b1;
  hash = (hash ^ (hash >> 15)) * 0x85ebca6b;
  return member * scaling + (((hash >> 16) * scaling) >> 16);
}

export function nodeOf(member: u32, layer: u32, scaling: u32): u32 {
  for (; layer > 0; layer--) member = memberBelow(member, layer, scaling);
  return member;
}

/**
 * Starts to look for the `ef` nearest members of `lastLayer` whose bits are set at `accepted`, if that is not 0.
 * With a `leastShare` above 0, it hops over the others if so many are accepted around its start.
 */
export function startWalk(
  search: Search,
  ef: u32,
  maxScans: i32,
  lastLayer: u32,
  accepted: usize,
  leastShare: f32,
): void {
  search.hops = leastShare > 0;
  search.leastShare = leastShare;
  search.ef = ef;
  search.scansLeft = maxScans;
  search.lastLayer = lastLayer;
  search.accepted = accepted;
  store<u32>(search.pending, 0);
  enterLayer(search, search.layerCount - 1, 1);
}

/** Follows the links of up to `steps` members, and says how the walk stands. */
export function continueWalk(search: Search, steps: u32): i32 {
  const found = search.found;
  const frontier = search.frontier;
  for (; steps > 0; steps--) {
    if (search.pendingCount > 0 && !admitPending(search)) return MISSED;
    const isLast = search.layer == search.lastLayer;
    const nearest = ~frontier.top();
    if (frontier.size == 0 || (found.size == search.wanted && nearest > found.top())) {
      if (isLast) return DONE;
      descend(search);
      continue;
    }
    if (isLast && search.scansLeft <= 0) return OUT_OF_SCANS;
    search.misses.count = 0;
    const links = search.links(search.layer).pin(<u32>nearest, search.misses);
    if (links == 0) return MISSED;
    if (!isLast || !search.hops) reachLinks(search, links);
    else if (!hopFrom(search, links)) return MISSED;
    frontier.pop();
    search.sourceDistance = distanceOf(nearest);
  }
  return UNFINISHED;
}

function admitPending(search: Search): bool {
  const count = search.pendingCount;
  const pending = search.pending;
  const batch = search.batch;
  const layer = search.layer;
  const scaling = search.scaling;
  for (let at: u32 = 0; at < 4 * count; at += 4) {
    store<u32>(batch + at, inline.always(nodeOf(load<u32>(pending + at), layer, scaling)));
  }
  if (!pinBatch(search, count)) return false;
  if (search.frontier.size > 0) {
    // These links are likely to be followed next.
    const links = search.links(layer).pin(<u32>~search.frontier.top(), search.misses);
    if (links != 0) fetchAhead(links, search.links(layer).size);
  }
  measureScattered(search, count);
  search.pendingCount = 0;
  const isLast = layer == search.lastLayer;
  if (isLast) search.scansLeft -= count;

  const found = search.found;
  const frontier = search.frontier;
  const accepted = isLast ? search.accepted : 0;
  for (let at: u32 = 0; at < 4 * count; at += 4) {
    const member = load<u32>(pending + at);
    const distance = load<f32>(batch + at);
    const key = inline.always(keyOf(distance, member));
    if (found.size == search.wanted && key > found.top()) continue;
    // The last of a heap is among its farther half.
    if (frontier.size == search.frontierCapacity) frontier.size--;
    frontier.push(~key);
    if (accepted != 0 && isSet(accepted, member) == 0) continue;
    // Copies of one vector would crowd out the others that the walk needs to find its way.
    if (distance == search.sourceDistance && isLast && search.wanted < search.capacity) search.wanted++;
    if (found.size < search.wanted) found.push(key);
    else found.replaceTop(key);
  }
  return true;
}

function descend(search: Search): void {
  const count = search.found.size;
  for (let i: u32 = 0; i < count; i++) {
    const member = load<u32>(search.found.keys + 8 * i, 8);
    store<u32>(search.pending + 4 * i, memberBelow(member, search.layer, search.scaling));
  }
  enterLayer(search, search.layer - 1, count);
}

/** Starts a layer from the first `count` members that are pending. */
function enterLayer(search: Search, layer: u32, count: u32): void {
  search.layer = layer;
  search.wanted = layer == search.lastLayer ? search.ef : min(search.ef / UPPER_SHARE + 1, BATCH_SIZE);
  search.found.size = 0;
  search.frontier.size = 0;
  search.pendingCount = count;
  search.sourceDistance = NaN;
  memory.fill(search.visited, 0, (search.links(layer).count + 7) >> 3);
  for (let i: u32 = 0; i < count; i++) {
    const member = load<u32>(search.pending + 4 * i);
    const marks = search.visited + (member >> 3);
    store<u8>(marks, (<u32>load<u8>(marks)) | (1 << (member & 7)));
  }
}
