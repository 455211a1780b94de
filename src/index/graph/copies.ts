import { hashBytes } from '../../codec/hash.ts';
import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { Draft } from './draft.ts';

// Equal vectors would fill each other's links and become an island. So one of them, the original, stands for them all
// while the graph is built, and the copies are then hung from it in a chain.

/** For each node, the original of its record, which is mostly itself. An original is in every layer that a copy is in. */
export function* findOriginals(draft: Draft): Task<Int32Array> {
  const { job, layers, recordSize } = draft;
  const { nodeCount } = draft.shape;
  const { bytes } = draft.memory;
  const originals = allocate(job, Int32Array, nodeCount).fill(-1);
  const slots = allocate(job, Int32Array, 2 * nodeCount).fill(-1);
  const hashes = allocate(job, Int32Array, nodeCount);
  for (let layer = layers.length - 1; layer >= 0; layer--) {
    yield* draft.job.forEach(layers[layer].size, (member) => {
      const node = draft.nodeOf(member, layer);
      const start = draft.recordOf(node);
      const hash = (hashes[node] = hashBytes(bytes, start, start + recordSize));
      const isSame = (other: number): boolean =>
        hashes[other] === hash &&
        bytes.compare(bytes, start, start + recordSize, draft.recordOf(other), draft.recordOf(other + 1)) === 0;
      let slot = (hash >>> 0) % slots.length;
      while (slots[slot] >= 0 && !isSame(slots[slot])) slot = (slot + 1) % slots.length;
      if (slots[slot] < 0) slots[slot] = node;
      originals[node] = slots[slot];
    });
  }
  job.charge(-slots.byteLength - hashes.byteLength);
  return originals;
}

export function* chainCopies(draft: Draft, originals: Int32Array): Task<void> {
  const lastOfChain = allocate(draft.job, Int32Array, originals.length).fill(-1);
  yield* draft.job.forEach(originals.length, (node) => {
    const original = originals[node];
    if (original === node) return;
    draft.layers[0].addLink(lastOfChain[original] < 0 ? original : lastOfChain[original], node);
    lastOfChain[original] = node;
  });
  draft.job.charge(-lastOfChain.byteLength);
}
