import type { TextField } from '../../../index/mapping/field.ts';
import type { Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import { Freqs } from '../../../segment/postings.ts';
import type { TermDictionary } from '../../../segment/term-dictionary.ts';
import type { Batch } from '../../match/batch.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { ComputedReader } from './computed-reader.ts';

const BLOCKS_PER_STEP = 64;

/** Document `d` has the ordinals `[bounds[d], bounds[d + 1])`. */
export interface Uninverted {
  readonly bounds: Int32Array;
  readonly ordinals: Int32Array;
}

/** Text has no column, so one is made from its postings: a first pass counts, and a second fills. */
export function* uninvert(field: TextField, dictionary: TermDictionary, scope: SegmentScope): Task<Uninverted> {
  const { docCount } = scope.segment;
  const bounds = allocate(scope, Int32Array, docCount + 2);
  yield* visitPostings(field, dictionary, scope, (doc) => bounds[doc + 2]++);
  yield* inBlocks(scope.job, docCount, (from, to) => {
    for (let doc = from; doc < to; doc++) bounds[doc + 2] += bounds[doc + 1];
  });
  const ordinals = allocate(scope, Int32Array, bounds[docCount + 1]);
  yield* visitPostings(field, dictionary, scope, (doc, ordinal) => (ordinals[bounds[doc + 1]++] = ordinal));
  return { bounds, ordinals };
}

function visitPostings(
  field: TextField,
  dictionary: TermDictionary,
  scope: SegmentScope,
  visit: (doc: number, ordinal: number) => void,
): Task<void> {
  const { termCount, docCount } = dictionary.info;
  const { min = 0, max = Infinity, minSegmentSize = 0 } = field.fielddata ?? {};
  const inDocuments = (limit: number): number => Math.trunc(limit > 1 ? limit : limit * docCount);
  const [least, most] = docCount >= minSegmentSize ? [inDocuments(min), inDocuments(max)] : [0, Infinity];
  const cursor = dictionary.cursor();
  let [ordinal, block] = [0, 0];
  return scope.job.repeat(() => {
    for (let steps = 0; steps < BLOCKS_PER_STEP && ordinal < termCount; steps++) {
      cursor.seekOrdinal(ordinal);
      const postings = cursor.postings();
      if (cursor.docFreq >= least && cursor.docFreq <= most) {
        const count = postings.decode(block, Freqs.None);
        for (let i = 0; i < count; i++) visit(postings.docs[i], ordinal);
        if (++block < postings.blockCount) continue;
      }
      block = 0;
      ordinal++;
    }
    return ordinal < termCount;
  });
}

export class UninvertedReader extends ComputedReader {
  constructor(
    private readonly terms: Uninverted,
    termCount: number,
    standIn: number | undefined,
    scope: SegmentScope,
  ) {
    super(scope, { min: 0, max: termCount, isIntegral: true }, standIn);
  }

  override load({ docs, count }: Batch): void {
    const { bounds, ordinals } = this.terms;
    this.begin(count);
    for (let row = 0; row < count; row++) {
      for (let at = bounds[docs[row]]; at < bounds[docs[row] + 1]; at++) this.add(ordinals[at]);
      this.endDocument();
    }
    this.end();
  }
}
