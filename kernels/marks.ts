// Marks are a bit for each document of a window, the first in the lowest bit.

export const WINDOW_BYTES: u32 = 256;
const SLOT_MASK = 2047;

/** Marks the documents of a batch, and no others. */
export function markDocs(marks: usize, docs: usize, count: u32): void {
  for (let at: u32 = 0; at < WINDOW_BYTES; at += 16) v128.store(marks + at, i32x4.splat(0));
  let word: u64 = 0;
  let last: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const slot = load<u32>(docs + 4 * i) & SLOT_MASK;
    // The word stays in a register, so no store waits for the one before.
    word = (word & -u64(slot >> 6 == last)) | ((<u64>1) << (<u64>slot));
    last = slot >> 6;
    store<u64>(marks + 8 * last, word);
  }
}

/** Clears the marks of a window's deleted documents, unless `deleted` is 0, and counts the rest. */
export function countLiveMarks(marks: usize, deleted: usize): u32 {
  let count: u64 = 0;
  for (let at: u32 = 0; at < WINDOW_BYTES; at += 8) {
    const word = load<u64>(marks + at) & (deleted == 0 ? -1 : ~load<u64>(deleted + at));
    store<u64>(marks + at, word);
    count += popcnt(word);
  }
  return <u32>count;
}
