import { pack } from '../../codec/bit-packing.ts';
import { ByteWriter } from '../../codec/byte-writer.ts';
import type { Task } from '../../runtime/job.ts';
import type { RecordsInfo } from '../../segment/format.ts';
import type { PagedFileWriter } from '../../store/paged-file-writer.ts';
import type { Draft, DraftLayer } from './draft.ts';
import { linkRecordSize, type LinksInfo } from './format.ts';

export function* writeLayers(draft: Draft, out: PagedFileWriter): Task<LinksInfo> {
  const { nodeCount, options } = draft.shape;
  const linkBits = Math.max(1, 32 - Math.clz32(nodeCount - 1));
  const layers: RecordsInfo[] = [];
  out.compress(true);
  for (const layer of draft.layers) layers.push(yield* writeLinks(draft, layer, linkBits, out));
  out.compress(false);
  return { scaling: options.scaling, linkBits, layers };
}

function* writeLinks(draft: Draft, layer: DraftLayer, linkBits: number, out: PagedFileWriter): Task<RecordsInfo> {
  out.endPage();
  const info = { address: out.address, count: layer.size, size: linkRecordSize(layer.maxLinks, linkBits) };
  const links = new Int32Array(layer.maxLinks);
  const record = new ByteWriter();
  yield* draft.job.forEach(layer.size, (member) => {
    const count = layer.linkCount(member);
    for (let i = 0; i < links.length; i++) links[i] = i < count ? layer.link(member, i) : 0;
    record.byte(count);
    pack(links, 0, links.length, linkBits, record);
    out.drain(record);
  });
  return info;
}
