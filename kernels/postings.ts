// Scores and searches one decoded block of postings: ascending documents, and a frequency for each, all i32.

let normOfDocZero: usize = 0;
let gainByNorm: usize = 0;
let weight: f32 = 0;

/** Says how the next calls score: by BM25 with a table of f32 gains, or, if `gains` is 0, `termWeight` for every match. */
export function aimScoring(norms: usize, gains: usize, termWeight: f32): void {
  normOfDocZero = norms;
  gainByNorm = gains;
  weight = termWeight;
}

/** Appends the postings that score more than `floor` to a batch, and returns how many that was. */
export function appendPostings(
  blockDocs: usize,
  freqs: usize,
  count: u32,
  floor: f64,
  docs: usize,
  scores: usize,
): u32 {
  let kept: u32 = 0;
  for (let at: u32 = 0; at < 4 * count; at += 4) {
    const doc = load<i32>(blockDocs + at);
    const score = inline.always(scoreOf(doc, load<i32>(freqs + at)));
    store<i32>(docs + 4 * kept, doc);
    store<f64>(scores + 8 * kept, score);
    kept += <u32>(score > floor);
  }
  return kept;
}

/** Writes the score, or -1, of each of `docs` up to the block's last. Returns how many that was. */
export function probePostings(
  blockDocs: usize,
  freqs: usize,
  length: u32,
  docs: usize,
  count: u32,
  scores: usize,
): u32 {
  const last = padBlock(blockDocs, length);
  let i: u32 = 0;
  for (let at: u32 = 0; i < count; i++) {
    const doc = load<i32>(docs + 4 * i);
    if (doc > last) break;
    at = inline.always(seek(blockDocs, at, doc));
    const score = reinterpret<u64>(inline.always(scoreOf(doc, load<i32>(freqs + at))));
    const isMatch = -(<u64>(load<i32>(blockDocs + at) == doc));
    store<u64>(scores + 8 * i, (score & isMatch) | (reinterpret<u64>(<f64>-1) & ~isMatch));
  }
  return i;
}

/** The best score of a block with these impacts: see src/segment/impacts.ts. */
export function scoreImpacts(impacts: usize, gains: usize, termWeight: f32): f64 {
  if (load<u8>(impacts) == 255) return termWeight;
  let best: f32 = 0;
  for (let at: u32 = 0; at < 8; at += 2) {
    const product = <f32>load<u8>(impacts + at) * load<f32>(gains + 4 * <u32>load<u8>(impacts + at, 1));
    if (product > best) best = product;
  }
  return termWeight - termWeight / (1 + best);
}

/** Readies a block for `seek`, and returns its last document. */
export function padBlock(blockDocs: usize, length: u32): i32 {
  v128.store(blockDocs + 4 * length, i32x4.splat(i32.MAX_VALUE));
  v128.store(blockDocs + 4 * length, i32x4.splat(i32.MAX_VALUE), 16);
  return load<i32>(blockDocs + 4 * length - 4);
}

/** The byte offset, from `at` on, of the block's first document that is not below `doc`. */
export function seek(blockDocs: usize, at: u32, doc: i32): u32 {
  while (load<i32>(blockDocs + at, 28) < doc) at += 32;
  const wanted = i32x4.splat(doc);
  const low = i32x4.lt_s(v128.load(blockDocs + at), wanted);
  const high = i32x4.lt_s(v128.load(blockDocs + at, 16), wanted);
  return at + 2 * popcnt(i8x16.bitmask(i16x8.narrow_i32x4_s(low, high)));
}

function scoreOf(doc: i32, freq: i32): f64 {
  if (gainByNorm == 0) return weight;
  return weight - weight / (1 + <f32>freq * load<f32>(gainByNorm + 4 * <u32>load<u8>(normOfDocZero + doc)));
}
