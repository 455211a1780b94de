// A vector's code is:  scale f32 | bias f32 | coarse centroid u16 | a codeword u8 for each fragment.
//
// What a scalar code's `scale * integers` is, is here `coarse centroid + scale * codewords`. A query's inner products
// with all of those are worked out once, so a code is measured by adding up entries of tables.
import { exactDistance, INNER_PRODUCT } from './distances';
import { BIAS, SCALE } from './scalar-codes';

const COARSE = 8;
const CODEWORDS = 10;
/** A fragment's table, and a codebook's row, have a float for each of 256 codewords. */
export const TABLE_BYTES: u32 = 1024;

/** The tables of the fragments are followed by that of the coarse centroids. */
export function productDistance(code: usize, tables: usize, fragments: u32, biasWeight: f32): f32 {
  let even: f32 = 0;
  let odd: f32 = 0;
  let at = code + CODEWORDS;
  const end = at + fragments;
  for (; at + 4 <= end; at += 4, tables += 4 * TABLE_BYTES) {
    const four = load<u32>(at);
    even += load<f32>(tables + 4 * (four & 255)) + load<f32>(tables + 4 * ((four >> 16) & 255), 2 * TABLE_BYTES);
    odd +=
      load<f32>(tables + 4 * ((four >> 8) & 255), TABLE_BYTES) + load<f32>(tables + 4 * (four >> 24), 3 * TABLE_BYTES);
  }
  for (; at < end; at++, tables += TABLE_BYTES) even += load<f32>(tables + 4 * <u32>load<u8>(at));
  const coarse = load<f32>(tables + 4 * <u32>load<u16>(code, COARSE));
  return biasWeight * load<f32>(code, BIAS) - coarse - load<f32>(code, SCALE) * (even + odd);
}

/** Adds one dimension's row of the codebook, times the query's value there, to its fragment's table. */
export function addRow(table: usize, row: usize, value: f32, isFirst: bool): void {
  const factor = f32x4.splat(value);
  if (isFirst) {
    for (let at: u32 = 0; at < TABLE_BYTES; at += 16) v128.store(table + at, f32x4.mul(v128.load(row + at), factor));
    return;
  }
  for (let at: u32 = 0; at < TABLE_BYTES; at += 32) {
    v128.store(table + at, f32x4.add(v128.load(table + at), f32x4.mul(v128.load(row + at), factor)));
    v128.store(table + at, f32x4.add(v128.load(table + at, 16), f32x4.mul(v128.load(row + at, 16), factor)), 16);
  }
}

export function coarseProduct(query: usize, centroid: usize, dimension: u32): f32 {
  return -exactDistance<f32>(INNER_PRODUCT, query, centroid, dimension);
}

/**
 * The number of the centroid that is nearest to a point. Centroids come in blocks of 16, in which the 16 values of each
 * dimension lie together. The last block is filled up with copies of one of them.
 */
export function nearestCentroid(point: usize, length: u32, centroids: usize, count: u32): u32 {
  let least = f32x4.splat(Infinity);
  let nearest = i32x4.splat(0);
  let numbers = i32x4(0, 1, 2, 3);
  for (let first: u32 = 0; first < count; first += 16) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = point, end = point + 4 * length; at < end; at += 4, centroids += 64) {
      const value = v128.load32_splat(at);
      a = f32x4.add(a, squared(f32x4.sub(v128.load(centroids), value)));
      b = f32x4.add(b, squared(f32x4.sub(v128.load(centroids, 16), value)));
      c = f32x4.add(c, squared(f32x4.sub(v128.load(centroids, 32), value)));
      d = f32x4.add(d, squared(f32x4.sub(v128.load(centroids, 48), value)));
    }
    const ab = f32x4.pmin(a, b);
    const cd = f32x4.pmin(c, d);
    const best = f32x4.pmin(ab, cd);
    const inAb = v128.and(f32x4.lt(b, a), i32x4.splat(4));
    const inCd = v128.or(v128.and(f32x4.lt(d, c), i32x4.splat(4)), i32x4.splat(8));
    const found = i32x4.add(numbers, v128.bitselect(inCd, inAb, f32x4.lt(cd, ab)));
    nearest = v128.bitselect(found, nearest, f32x4.lt(best, least));
    least = f32x4.pmin(least, best);
    numbers = i32x4.add(numbers, i32x4.splat(16));
  }
  // Distances are not negative, so they order as their bits do. Of equals the first wins, which is never a copy.
  const low = v128.shuffle<i32>(nearest, least, 0, 4, 1, 5);
  const high = v128.shuffle<i32>(nearest, least, 2, 6, 3, 7);
  return <u32>(
    min(
      min(i64x2.extract_lane(low, 0), i64x2.extract_lane(low, 1)),
      min(i64x2.extract_lane(high, 0), i64x2.extract_lane(high, 1)),
    )
  );
}

function squared(values: v128): v128 {
  return f32x4.mul(values, values);
}
