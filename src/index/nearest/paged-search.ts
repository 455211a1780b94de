import type { Job, Task } from '../../runtime/job.ts';
import { Records } from '../../segment/records.ts';
import { SCRATCH_SIZE, type Arena } from '../../store/arena.ts';
import { PAGE_SIZE } from '../../store/page-format.ts';
import type { PagedFile } from '../../store/paged-file.ts';
import type { CodesInfo, LinksInfo } from '../graph/format.ts';
import { KernelSearch, type SearchShape } from '../graph/kernel-search.ts';
import type { Element } from '../mapping/fields/vector/values.ts';

/** The scratch space before this holds the arena's decode buffers. */
const SCRATCH_OFFSET = 40 * 1024;
export const ROOM_FOR_SEARCH = SCRATCH_SIZE - SCRATCH_OFFSET;

/** A search in a thread's scratch space, of records that lie in the page cache. */
export class PagedSearch extends KernelSearch {
  declare readonly memory: Arena;

  /** `graph` must share the arena of the vectors' file. */
  constructor(
    private readonly vectors: Records,
    private readonly graph: PagedFile | undefined,
    shape: SearchShape,
  ) {
    const { arena } = vectors.file;
    super(arena, arena.scratchAddress + SCRATCH_OFFSET, shape);
  }

  aimAtVectors(element: Element): void {
    this.describe(this.memory.kernels.vectorsOfSearch(this.address), this.vectors);
    this.aim(element);
  }

  *aimAtCodes(graph: PagedFile, { encoding, records, centre, product }: CodesInfo, job: Job): Task<void> {
    const { kernels } = this.memory;
    this.describe(kernels.vectorsOfSearch(this.address), new Records(graph, records));
    yield* job.once(() => this.aim(encoding, graph.pin(centre.address), product?.fragmentCount));
    if (!product) return;
    yield* byPages(new Records(graph, product.codebook), job, (...page) => kernels.tabulateRows(this.address, ...page));
    yield* byPages(new Records(graph, product.coarse), job, (...page) => kernels.tabulateCoarse(this.address, ...page));
  }

  describeLinks(graph: PagedFile, { layers, scaling, linkBits }: LinksInfo): void {
    const { kernels } = this.memory;
    kernels.describeGraph(this.address, layers.length, scaling, linkBits);
    for (let layer = 0; layer < layers.length; layer++)
      this.describe(kernels.linksOfSearch(this.address, layer), new Records(graph, layers[layer]));
  }

  setNode(index: number, node: number): void {
    this.memory.view.setInt32(this.nodes + 4 * index, node, true);
  }

  /** Scans up to a batch of the nodes that were set or found. If pages are missing, loads them and returns false. */
  scanNodes(from: number, count: number): boolean {
    if (this.memory.kernels.scanNodes(this.address, this.nodes + 4 * from, count)) return true;
    this.loadMissedPages();
    return false;
  }

  /** Scans one stored vector, and does not bring its page into the cache. */
  scanUncached(node: number): void {
    const { vectors } = this;
    const address = vectors.file.peek(vectors.addressOf(node), vectors.size, this.spare);
    this.memory.kernels.scanRecord(this.address, node, address);
  }

  /** A remote store is asked for all the pages at once, and for neighbouring ones in one request. */
  loadMissedPages(): void {
    const { cacheKey, pages } = this.missedPages();
    const file = this.graph?.cacheKey === cacheKey ? this.graph : this.vectors.file;
    for (let first = 0, last = 0; last < pages.length; last++) {
      if (last + 1 < pages.length && pages[last + 1] <= pages[last] + 1) continue;
      file.prefetch(pages[first] * PAGE_SIZE, (pages[last] + 1 - pages[first]) * PAGE_SIZE);
      first = last + 1;
    }
    for (const page of pages) file.pinPage(page);
  }

  private describe(at: number, { file, firstPage, perPage, offset, size, count }: Records): void {
    this.memory.kernels.describeRecords(at, file.cacheKey, firstPage, perPage, offset, size, count);
  }
}

function byPages(
  records: Records,
  job: Job,
  visit: (address: number, first: number, count: number) => void,
): Task<void> {
  let first = 0;
  records.prefetch();
  return job.repeat(() => {
    const count = Math.min(records.perPage, records.count - first);
    visit(records.pin(first), first, count);
    return (first += count) < records.count;
  });
}
