// Works on batches: ascending documents of one window as i32, and their scores as f64, where -1 stands for no match.
// Filters store every element and move their cursor only for those that they keep, which leaves no branch to mispredict.

const SLOT_MASK = 2047;
const SEEN_BYTES = 256;

/** Makes a batch of `count` documents from `first` on, all with one score. */
export function fillRange(docs: usize, scores: usize, count: u32, first: i32, score: f64): void {
  let next = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let i: u32 = 0; i < count; i += 4, next = i32x4.add(next, i32x4.splat(4))) {
    v128.store(docs + 4 * i, next);
    v128.store(scores + 8 * i, f64x2.splat(score));
    v128.store(scores + 8 * i, f64x2.splat(score), 16);
  }
}

/** Keeps the documents whose `probed` score is a match, and adds it to their own. Returns how many are left. */
export function keepMatches(docs: usize, scores: usize, probed: usize, count: u32): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const score = load<f64>(probed + 8 * i);
    store<i32>(docs + 4 * kept, load<i32>(docs + 4 * i));
    store<f64>(scores + 8 * kept, load<f64>(scores + 8 * i) + score);
    kept += <u32>(score >= 0);
  }
  return kept;
}

/** Keeps the documents that score more than `floor`. Returns how many are left. */
export function keepAbove(docs: usize, scores: usize, count: u32, floor: f64): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const score = load<f64>(scores + 8 * i);
    store<i32>(docs + 4 * kept, load<i32>(docs + 4 * i));
    store<f64>(scores + 8 * kept, score);
    kept += <u32>(score > floor);
  }
  return kept;
}

/** Keeps the documents whose bits in the window's bitmap are clear. Returns how many are left. */
export function keepUnmarked(docs: usize, scores: usize, count: u32, bitmap: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const doc = load<i32>(docs + 4 * i);
    store<i32>(docs + 4 * kept, doc);
    store<f64>(scores + 8 * kept, load<f64>(scores + 8 * i));
    kept += (~(<u32>load<u8>(bitmap + ((doc & SLOT_MASK) >> 3))) >> (doc & 7)) & 1;
  }
  return kept;
}

/** Adds the `probed` scores that are matches. */
export function addMatches(scores: usize, probed: usize, count: u32): void {
  for (let at: u32 = 0; at < 8 * count; at += 16) {
    v128.store(scores + at, f64x2.add(v128.load(scores + at), f64x2.pmax(v128.load(probed + at), f64x2.splat(0))));
  }
}

/** The first index from `from` on whose score is above `floor`, or `count`. */
export function firstAbove(scores: usize, from: u32, count: u32, floor: f64): u32 {
  while (from < count && load<f64>(scores + 8 * from) <= floor) from++;
  return from;
}

/** A union is a bit for each document of the window at `seen`, and a sum for each whose bit is set. */
export function clearUnion(seen: usize): void {
  for (let at: u32 = 0; at < <u32>SEEN_BYTES; at += 16) v128.store(seen + at, i32x4.splat(0));
}

export function addToUnion(seen: usize, sums: usize, docs: usize, scores: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const slot = load<u32>(docs + 4 * i) & SLOT_MASK;
    const bits = <u32>load<u8>(seen + (slot >> 3));
    const before = load<u64>(sums + 8 * slot) & -(<u64>((bits >> (slot & 7)) & 1));
    store<f64>(sums + 8 * slot, reinterpret<f64>(before) + load<f64>(scores + 8 * i));
    store<u8>(seen + (slot >> 3), bits | (1 << (slot & 7)));
  }
}

/** Lists the union's documents that score more than `floor`, and returns how many there are. */
export function listUnion(seen: usize, sums: usize, firstDoc: i32, floor: f64, docs: usize, scores: usize): u32 {
  let kept: u32 = 0;
  for (let at: u32 = 0; at < <u32>SEEN_BYTES; at += 8) {
    for (let bits = load<u64>(seen + at); bits != 0; bits &= bits - 1) {
      const slot = 8 * at + <u32>ctz(bits);
      const sum = load<f64>(sums + 8 * slot);
      store<i32>(docs + 4 * kept, firstDoc + slot);
      store<f64>(scores + 8 * kept, sum);
      kept += <u32>(sum > floor);
    }
  }
  return kept;
}
