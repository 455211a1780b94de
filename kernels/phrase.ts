// Narrows the possible starts of a phrase in a batch's documents by one term, a block of its postings at a time.
// The starts are one list of i32; `startEnds` says, for each document, where its starts end in that list.
import { padBlock, seek } from './postings';

let docs: usize = 0;
let docCount: u32 = 0;
let startEnds: usize = 0;
let starts: usize = 0;
let capacity: u32 = 0;
let offset: i32 = 0;
let isFirst = false;
let nextDoc: u32 = 0;
let nextStart: u32 = 0;
let keptDocs: u32 = 0;
let keptStarts: u32 = 0;

/** The first term's positions become the starts. `space` is for the ends, and then for `most` starts. */
export function beginPhraseTerm(batch: usize, count: u32, space: usize, most: u32, place: i32, first: bool): void {
  docs = batch;
  docCount = count;
  startEnds = space;
  starts = space + 4 * 2048;
  capacity = most;
  offset = place;
  isFirst = first;
  nextDoc = nextStart = keptDocs = keptStarts = 0;
}

/**
 * Goes through the documents up to the block's last, which must all be in it. `gapEnds` are the running sums of its
 * frequencies. Returns the index of the next document, or -1 if there are too many starts.
 */
export function narrowPhrase(blockDocs: usize, gapEnds: usize, length: u32, gaps: usize, bits: u32): i32 {
  const last = padBlock(blockDocs, length);
  if (isFirst && keptStarts + load<u32>(gapEnds + 4 * length - 4) > capacity) return -1;
  const mask = ((<u64>1) << bits) - 1;
  let i = nextDoc;
  let read = nextStart;
  let written = keptStarts;
  let kept = keptDocs;
  for (let at: u32 = 0; i < docCount; i++) {
    const doc = load<i32>(docs + 4 * i);
    if (doc > last) break;
    at = inline.always(seek(blockDocs, at, doc));
    let gap: u32 = at == 0 ? 0 : load<u32>(gapEnds + at - 4);
    const gapEnd = load<u32>(gapEnds + at);
    const before = written;
    let start = -offset;
    if (isFirst) {
      do store<i32>(starts + 4 * written++, (start += inline.always(gapAt(gaps, gap * bits, mask))));
      while (++gap < gapEnd);
    } else {
      start += inline.always(gapAt(gaps, gap * bits, mask));
      for (const end = load<u32>(startEnds + 4 * i); read < end; read++) {
        const wanted = load<i32>(starts + 4 * read);
        while (start < wanted && gap + 1 < gapEnd) start += inline.always(gapAt(gaps, ++gap * bits, mask));
        store<i32>(starts + 4 * written, wanted);
        written += <u32>(start == wanted);
      }
    }
    store<i32>(docs + 4 * kept, doc);
    store<u32>(startEnds + 4 * kept, written);
    kept += <u32>(written > before);
  }
  nextDoc = i;
  nextStart = read;
  keptStarts = written;
  keptDocs = kept;
  return i;
}

/** How many documents still have a start. */
export function phraseDocCount(): u32 {
  return keptDocs;
}

/** After the last term: writes how often the phrase is in each document. */
export function phraseFreqs(target: usize): void {
  for (let at: u32 = 0, before: u32 = 0; at < 4 * keptDocs; at += 4) {
    const end = load<u32>(startEnds + at);
    store<u32>(target + at, end - before);
    before = end;
  }
}

function gapAt(gaps: usize, bit: u32, mask: u64): i32 {
  return <i32>((load<u64>(gaps + (bit >> 3)) >> (bit & 7)) & mask);
}
