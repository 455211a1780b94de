// One step of a walk: from a member's record of links to the members that are to be measured next.
import { BATCH_SIZE, fetchAhead, Search } from './nearest';

export function isSet(bits: usize, member: u32): u32 {
  return ((<u32>load<u8>(bits + (member >> 3))) >> (member & 7)) & 1;
}

/** Makes the members that a record leads to pending, unless they have been visited. */
export function reachLinks(search: Search, record: usize): void {
  const bits = search.linkBits;
  const visited = search.visited;
  const pending = search.pending;
  let reached: u32 = 0;
  for (let bit: u32 = 0, end = bits * <u32>load<u8>(record); bit < end; bit += bits) {
    const member = linkAt(record, bit, bits);
    // Every member is stored and only new ones move the cursor, which leaves no branch to mispredict.
    store<u32>(pending + 4 * reached, member);
    reached += inline.always(visit(visited, member));
  }
  search.pendingCount = reached;
}

/**
 * Makes only accepted members pending: those that a record leads to, and then those behind the others, until there are
 * as many as a record has room for. If pages are missing, does nothing and returns false.
 */
export function hopFrom(search: Search, record: usize): bool {
  const bits = search.linkBits;
  const layer = search.links(search.layer);
  const bridges = search.batch;
  const bridgeMembers = search.bridges;
  let bridgeCount: u32 = 0;
  for (let bit: u32 = 0, end = bits * <u32>load<u8>(record); bit < end; bit += bits) {
    const member = linkAt(record, bit, bits);
    store<u32>(bridgeMembers + 4 * bridgeCount, member);
    bridgeCount += 1 ^ (isSet(search.accepted, member) | isSet(search.visited, member));
  }
  for (let at: u32 = 0; at < 4 * bridgeCount; at += 4) {
    store<usize>(bridges + at, layer.pin(load<u32>(bridgeMembers + at), search.misses));
  }
  if (search.misses.count > 0) return false;
  for (let at: u32 = 0; at < 4 * bridgeCount; at += 4) fetchAhead(load<usize>(bridges + at), layer.size);
  if (search.leastShare > 0) search.hops = acceptsEnough(search, bridges, bridgeCount);
  search.leastShare = 0;
  if (!search.hops) {
    reachLinks(search, record);
    return true;
  }
  const room: u32 = min<u32>((8 * (layer.size - 1)) / bits, BATCH_SIZE - 1);
  let reached = reachAccepted(search, record, 0);
  for (let at: u32 = 0; at < 4 * bridgeCount && reached < room; at += 4) {
    const bridge = load<usize>(bridges + at);
    if (reached + <u32>load<u8>(bridge) >= BATCH_SIZE) continue;
    visit(search.visited, load<u32>(bridgeMembers + at));
    reached = reachAccepted(search, bridge, reached);
  }
  search.pendingCount = reached;
  return true;
}

function reachAccepted(search: Search, record: usize, reached: u32): u32 {
  const bits = search.linkBits;
  const accepted = search.accepted;
  const pending = search.pending;
  const visited = search.visited;
  let listed = reached;
  for (let bit: u32 = 0, end = bits * <u32>load<u8>(record); bit < end; bit += bits) {
    const member = linkAt(record, bit, bits);
    store<u32>(pending + 4 * listed, member);
    listed += isSet(accepted, member);
  }
  for (let i = reached; i < listed; i++) {
    const member = load<u32>(pending + 4 * i);
    store<u32>(pending + 4 * reached, member);
    reached += inline.always(visit(visited, member));
  }
  return reached;
}

/** Where a filter passes little around the query, its nearest matches lie more than two links apart. */
function acceptsEnough(search: Search, records: usize, count: u32): bool {
  const bits = search.linkBits;
  let seen: u32 = 0;
  let accepted: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const record = load<usize>(records + 4 * i);
    const linkCount = <u32>load<u8>(record);
    seen += linkCount;
    for (let link: u32 = 0; link < linkCount; link++)
      accepted += isSet(search.accepted, linkAt(record, link * bits, bits));
  }
  return <f32>accepted >= search.leastShare * <f32>seen;
}

function linkAt(record: usize, bit: u32, bits: u32): u32 {
  return (load<u32>(record + (bit >> 3), 1) >> (bit & 7)) & (u32.MAX_VALUE >> (32 - bits));
}

/** Marks a member, and returns 1 if it is new. */
function visit(visited: usize, member: u32): u32 {
  const marks = <u32>load<u8>(visited + (member >> 3));
  store<u8>(visited + (member >> 3), marks | (1 << (member & 7)));
  return (~marks >> (member & 7)) & 1;
}
