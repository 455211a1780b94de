import { unpackOne } from '../../codec/bit-packing.ts';
import { mixBits } from '../../codec/hash.ts';
import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { Records } from '../../segment/records.ts';
import type { Segment } from '../../segment/segment.ts';
import type { PagedFile } from '../../store/paged-file.ts';
import type { Draft } from './draft.ts';
import type { LinksInfo } from './format.ts';

/** A segment that was merged into the new one, and the new number of each of its documents, or -1. */
export interface Seed {
  readonly segment: Segment;
  readonly docMap: Int32Array;
  /** The new segment's document of each node. */
  readonly docs: Records;
}

/** A graph that has lost more of its nodes needs so much repair that it saves little. */
const MOST_LOST = 0.25;
/** A node that has lost a share of its links is inserted again with this many times that probability. */
const REPAIR_RATE = 2;

/**
 * Gives the lowest layer the links of the seed's, if it has a graph that is worth it, and marks as `settled` the nodes
 * that need no insertion. Repair is by lot, so small losses are made good too and do not add up over many merges.
 */
export function* copySeed(draft: Draft, seed: Seed, originals: Int32Array, settled: Uint8Array): Task<void> {
  const { job, shape } = draft;
  const file = seed.segment.graph(shape.space.name);
  const oldDocs = seed.segment.fields.get(shape.space.name)?.vectorDocs;
  if (!file || !oldDocs) return;
  const newNodes = yield* mapNodes(draft, seed, oldDocs, originals);
  const lost = newNodes.reduce((sum, node) => sum + Number(node < 0), 0);
  if (lost <= MOST_LOST * newNodes.length) yield* copyLinks(draft, file, newNodes, settled);
  job.charge(-newNodes.byteLength);
}

function* copyLinks(draft: Draft, file: PagedFile, newNodes: Int32Array, settled: Uint8Array): Task<void> {
  const { layers, linkBits } = file.contents as LinksInfo;
  const oldLinks = new Records(file, layers[0]);
  const { bytes } = file.arena;
  const [layer] = draft.layers;
  yield* draft.job.forEach(oldLinks.count, (oldNode) => {
    const node = newNodes[oldNode];
    if (node < 0) return;
    const record = oldLinks.pin(oldNode);
    let lost = 0;
    for (let i = 0; i < bytes[record]; i++) {
      const target = newNodes[unpackOne(bytes, record + 1, i * linkBits, linkBits)];
      if (target < 0) lost++;
      else if (target !== node) layer.addLink(node, target);
    }
    const lot = (mixBits(node ^ mixBits(layer.size + oldNode)) >>> 0) / 2 ** 32;
    settled[node] = Number(layer.linkCount(node) > 0 && lot * bytes[record] >= REPAIR_RATE * lost);
  });
}

/** For each old node, the new node that stands for it, or -1. */
function* mapNodes(draft: Draft, { docMap, docs }: Seed, oldDocs: Records, originals: Int32Array): Task<Int32Array> {
  const newNodes = allocate(draft.job, Int32Array, oldDocs.count);
  yield* draft.job.forEach(oldDocs.count, (oldNode) => {
    const doc = docMap[oldDocs.int(oldNode)];
    newNodes[oldNode] = doc < 0 ? -1 : originals[docs.search(doc)];
  });
  return newNodes;
}
