// Links a member into a layer that is being built. Everything is in memory, and a link is 32 bits wide.
import { distanceOf, keyOf } from './heap';
import { BATCH_SIZE, measureScattered, Search } from './nearest';
import { nodeOf } from './walk';

/** Makes a member of a layer the query. */
export function aimAtMember(search: Search, member: u32, layer: u32): void {
  search.layer = layer;
  search.scorer.aimAtRecord(recordOf(search, member));
}

/**
 * After a walk that was aimed at `member`: links it with up to `wanted` of those that were found, both ways.
 * `slack` is the square of the mapping's `shrink`, less one.
 */
export function linkMember(search: Search, member: u32, wanted: u32, slack: f32): void {
  let count = search.found.size;
  const keys = search.found.sort();
  count = keepDiverse(search, member, keys, count, wanted, slack);
  for (let i: u32 = 0; i < count; i++) {
    const other = load<u32>(keys + 8 * i);
    addLink(search, member, other, slack);
    addLink(search, other, member, slack);
  }
}

function addLink(search: Search, from: u32, to: u32, slack: f32): void {
  const layer = search.links(search.layer);
  const record = layer.offset + from * layer.size;
  const links = record + 1;
  const count = <u32>load<u8>(record);
  for (let i: u32 = 0; i < count; i++) if (load<u32>(links + 4 * i) == to) return;
  if (count < layer.size >> 2) {
    store<u32>(links + 4 * count, to);
    store<u8>(record, count + 1);
    return;
  }
  // The walk is over, so its frontier is free.
  const candidates = search.frontier;
  const batch = search.batch;
  aimAtMember(search, from, search.layer);
  for (let i: u32 = 0; i < count; i++) store<usize>(batch + 4 * i, recordOf(search, load<u32>(links + 4 * i)));
  store<usize>(batch + 4 * count, recordOf(search, to));
  measureScattered(search, count + 1);
  candidates.size = 0;
  for (let i: u32 = 0; i <= count; i++) {
    candidates.push(keyOf(load<f32>(batch + 4 * i), i < count ? load<u32>(links + 4 * i) : to));
  }
  const keys = candidates.sort();
  const kept = keepDiverse(search, from, keys, count + 1, count, slack);
  for (let i: u32 = 0; i < kept; i++) store<u32>(links + 4 * i, load<u32>(keys + 8 * i));
  store<u8>(record, kept);
}

/**
 * Of candidates in ascending order, keeps up to `wanted` at the front, and returns how many. One is dropped if it is
 * nearer to one that was kept than to `member`, at which the scorer is aimed: a walk will get there anyway.
 */
function keepDiverse(search: Search, member: u32, keys: usize, count: u32, wanted: u32, slack: f32): u32 {
  const batch = search.batch;
  store<usize>(batch, recordOf(search, member));
  search.scorer.measure(batch, batch + 4);
  // Not 0 for the inner product.
  const ownDistance = load<f32>(batch);
  let end = keys;
  for (let at = keys; at < keys + 8 * count; at += 8) {
    store<i64>(end, load<i64>(at));
    if (load<u32>(at) != member) end += 8;
  }
  let kept: u32 = 0;
  for (let next = keys; next < end; next += 8) {
    if (++kept == wanted) break;
    aimAtMember(search, load<u32>(next), search.layer);
    // However hard the graph shrinks, a member keeps enough links to be found by.
    end = dropRedundant(search, next + 8, end, ownDistance, kept < wanted >> 1 ? min(slack, 0) : slack);
  }
  return kept;
}

/** Drops the candidates that the query makes redundant, and returns where the others end. */
function dropRedundant(search: Search, keys: usize, end: usize, ownDistance: f32, slack: f32): usize {
  const batch = search.batch;
  let survivors = keys;
  for (; keys < end; keys += 8 * BATCH_SIZE) {
    const count = min((<u32>(end - keys)) >> 3, BATCH_SIZE);
    for (let i: u32 = 0; i < count; i++) {
      store<usize>(batch + 4 * i, recordOf(search, load<u32>(keys + 8 * i)));
    }
    search.scorer.measure(batch, batch + 4 * count);
    for (let i: u32 = 0; i < count; i++) {
      const key = load<i64>(keys + 8 * i);
      const distance = distanceOf(key);
      store<i64>(survivors, key);
      survivors += 8 * u32(!(load<f32>(batch + 4 * i) < distance + slack * abs(distance - ownDistance)));
    }
  }
  return survivors;
}

function recordOf(search: Search, member: u32): usize {
  return search.vectors.offset + nodeOf(member, search.layer, search.scaling) * search.vectors.size;
}
