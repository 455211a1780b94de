import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { chainCopies, findOriginals } from './copies.ts';
import type { Draft } from './draft.ts';
import { copySeed, type Seed } from './seed.ts';

/**
 * Links a draft's layers, from the top down. Each starts as a copy of the one above, so a walk always descends to a
 * member that is linked, and those members are a random sample, so the order of the others matters little.
 */
export function* linkLayers(draft: Draft, seed?: Seed): Task<void> {
  const originals = yield* findOriginals(draft);
  for (let layer = draft.layers.length - 1; layer >= 0; layer--) {
    const { size } = draft.layers[layer];
    const settled = allocate(draft.job, Uint8Array, size);
    if (layer === 0 && seed) yield* copySeed(draft, seed, originals, settled);
    yield* linkEntrances(draft, layer, settled);
    const isOriginal = (member: number): boolean => {
      const node = draft.nodeOf(member, layer);
      return originals[node] === node;
    };
    const { neighbors, shrink } = draft.shape.options;
    for (let member = 0; member < size; member++) {
      if (settled[member] || !isOriginal(member)) continue;
      yield* draft.walkTo(member, layer);
      // The other half of its links is left for later members.
      draft.memory.kernels.linkMember(draft.search.address, member, neighbors >> 1, shrink * shrink - 1);
    }
    draft.job.charge(-settled.byteLength);
    yield* adoptOrphans(draft, layer, isOriginal);
  }
  yield* chainCopies(draft, originals);
  draft.job.charge(-originals.byteLength);
}

/** Gives links to the members at which walks enter a layer. */
function* linkEntrances(draft: Draft, layer: number, settled: Uint8Array): Task<void> {
  const links = draft.layers[layer];
  const above = draft.layers.at(layer + 1);
  const firstSeeded = settled.indexOf(1);
  if (!above) {
    if (firstSeeded > 0) links.addLink(0, firstSeeded);
    return;
  }
  yield* draft.job.forEach(above.size, (upper) => {
    const member = draft.memberBelow(upper, layer + 1);
    if (settled[member]) return;
    for (let i = 0; i < above.linkCount(upper); i++) {
      links.addLink(member, draft.memberBelow(above.link(upper, i), layer + 1));
    }
    // Among a seed's nodes it must still be inserted, or none of them would lead to it.
    if (firstSeeded < 0) settled[member] = 1;
  });
}

/** Pruning can take the last link that leads to a member. The nearest member with room gets one back. */
function* adoptOrphans(draft: Draft, layer: number, isOriginal: (member: number) => boolean): Task<void> {
  const { search, job } = draft;
  const links = draft.layers[layer];
  const isLedTo = allocate(job, Uint8Array, links.size);
  yield* draft.job.forEach(links.size, (member) => {
    for (let i = 0; i < links.linkCount(member); i++) isLedTo[links.link(member, i)] = 1;
  });
  for (let member = 0; member < links.size; member++) {
    if (isLedTo[member] || !isOriginal(member)) continue;
    yield* draft.walkTo(member, layer);
    for (let rank = 0, count = search.takeFound(); rank < count; rank++) {
      const other = search.nodeAt(rank);
      // One place is left for a chain of copies.
      if (other === member || links.linkCount(other) >= links.maxLinks - 1) continue;
      links.addLink(other, member);
      break;
    }
  }
  job.charge(-isLedTo.byteLength);
}
