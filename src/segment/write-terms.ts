import type { Job, Task } from '../runtime/job.ts';
import { allocate } from '../runtime/memory.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { DocOrder } from './doc-order.ts';
import type { TermsInfo } from './format.ts';
import { PostingList, PostingsWriter } from './postings-writer.ts';
import type { TermScan } from './segment-input.ts';
import { TermDictionaryWriter } from './term-dictionary-writer.ts';
import { compareTerms, insertHead, startHeads, type TermHead } from './term-heads.ts';

export interface TermsRequest {
  /** One for each input that has the field. */
  readonly scans: readonly (TermScan | undefined)[];
  /** Those of a text field, by new document number. */
  readonly norms?: Uint8Array;
  readonly onTerm?: (bytes: Uint8Array, start: number, end: number) => void;
}

export interface WrittenTerms {
  readonly info: Omit<TermsInfo, 'docCount'>;
  /** For each input of a keyword field, each term's new ordinal. */
  readonly ordinalMaps: readonly (Int32Array | undefined)[];
}

/** Postings are counted as work too, since one term may have millions. */
const WORK_BETWEEN_BREAKS = 4096;

/** Merges the inputs' terms into one dictionary with its postings. Terms of deleted documents alone are dropped. */
export function* writeTerms(
  out: PagedFileWriter,
  { scans, norms, onTerm }: TermsRequest,
  order: DocOrder,
  job: Job,
): Task<WrittenTerms> {
  const ordinalMaps = scans.map((scan) => (scan && !norms ? allocate(job, Int32Array, scan.termCount) : undefined));
  const dictionary = new TermDictionaryWriter(out);
  const postings = new PostingsWriter(out, norms);
  const list = new PostingList(job);
  let tokenCount = 0;
  const heads = startHeads(scans);
  const taken: TermHead[] = [];

  yield* job.repeat(() => {
    for (let work = 0; work < WORK_BETWEEN_BREAKS && heads.length > 0; work += 1 + list.docs.length) {
      const { scan } = heads[heads.length - 1];
      let takenCount = 0;
      list.clear();
      do {
        const head = (taken[takenCount++] = heads.pop() as TermHead);
        head.scan.appendPostings(list, order.docMaps[head.input]);
        const ordinalMap = ordinalMaps[head.input];
        if (ordinalMap) ordinalMap[head.ordinal++] = dictionary.termCount;
      } while (heads.length > 0 && compareTerms(heads[heads.length - 1].scan, scan) === 0);
      if (list.docs.length > 0) {
        if (!order.keepsInputOrder && list.docs.length > 1) list.sort();
        tokenCount += norms ? list.positionGaps.length : list.docs.length;
        dictionary.add(scan.bytes, scan.start, scan.end, postings.write(list));
        onTerm?.(scan.bytes, scan.start, scan.end);
      }
      for (let i = 0; i < takenCount; i++) if (taken[i].scan.next()) insertHead(heads, taken[i]);
    }
    return heads.length > 0;
  });
  return { info: { ...dictionary.finish(), tokenCount, hasPositions: norms !== undefined }, ordinalMaps };
}
