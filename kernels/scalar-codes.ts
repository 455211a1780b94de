// A vector's code is:  scale f32 | bias f32 | its integers.
//
// The vector (of length 1, for the cosine) is about `centre + scale * integers`. The bias is the part of the distance
// that does not depend on the query, so that every metric comes down to one inner product of integers.
//
//   8 bits   One i8 for each dimension, padded with zeroes to a multiple of 16.
//   4 bits   Each 32 dimensions take eight 16-bit words. Dimension `i` is nibble `i >> 3` of word `i & 7`.
//            A nibble is signed, and stands for itself plus a half.
import { COSINE, INNER_PRODUCT, wideProduct } from './distances';

export const SCALE = 0;
export const BIAS = 4;
export const INTEGERS = 8;

export function paddedLength(dimension: u32, multiple: u32): u32 {
  return (dimension + multiple - 1) & -multiple;
}

/** Turns a vector into what its code stands for, in place. Returns the bias, if the metric is the inner product. */
export function centreVector(metric: i32, floats: usize, centre: usize, dimension: u32): f64 {
  subtractCentre(metric, floats, centre, 1, dimension, floats);
  return metric == INNER_PRODUCT ? -wideProduct<f32, f32>(floats, centre, dimension) : 0;
}

/** Writes the vector, brought to length 1 for the cosine, less `weight` times the centre. */
export function subtractCentre(
  metric: i32,
  floats: usize,
  centre: usize,
  weight: f64,
  dimension: u32,
  to: usize,
): void {
  const stretch = metric == COSINE ? 1 / sqrt(wideProduct<f32, f32>(floats, floats, dimension)) : 1;
  for (let at: u32 = 0; at < 4 * dimension; at += 4) {
    store<f32>(to + at, <f32>(stretch * <f64>load<f32>(floats + at) - weight * <f64>load<f32>(centre + at)));
  }
}

/** Spoils the floats. */
export function encodeScalars(metric: i32, floats: usize, centre: usize, dimension: u32, bits: u32, code: usize): void {
  const bias = centreVector(metric, floats, centre, dimension);
  const range: f64 = bits == 8 ? 127 : 7.5;
  const scale = largestOf(floats, dimension) / range;
  const factor = scale > 0 ? 1 / scale : 0;
  memory.fill(code + INTEGERS, 0, bits == 8 ? paddedLength(dimension, 16) : paddedLength(dimension, 32) >> 1);
  let squares: f64 = 0;
  for (let i: u32 = 0; i < dimension; i++) {
    const exact = factor * <f64>load<f32>(floats + 4 * i);
    let rounded = nearest(exact);
    if (bits == 8) {
      store<i8>(code + i, <i32>rounded, INTEGERS);
    } else {
      const nibble = <i32>floor(exact);
      const word = code + 16 * (i >> 5) + 2 * (i & 7);
      store<u16>(word, (<u32>load<u16>(word, INTEGERS)) | ((nibble & 15) << ((i >> 1) & 12)), INTEGERS);
      rounded = <f64>nibble + 0.5;
    }
    squares += rounded * rounded;
  }
  store<f32>(code, <f32>scale, SCALE);
  store<f32>(code, <f32>(metric == INNER_PRODUCT ? bias : (scale * scale * squares) / 2), BIAS);
}

export function largestOf(floats: usize, dimension: u32): f64 {
  // Magnitudes order as their bits do.
  let largest: u32 = 0;
  for (let at: u32 = 0; at < 4 * dimension; at += 4) largest = max(largest, load<u32>(floats + at) & 0x7fffffff);
  return <f64>reinterpret<f32>(largest);
}

// Tags for `fourCodeProducts`.
export type EightBits = i8;
export type FourBits = u8;

/** The inner products of 16-bit integers with those of four codes, which take `length` bytes, a multiple of 16. */
export function fourCodeProducts<Bits>(query: usize, records: v128, length: u32): v128 {
  const a: usize = i32x4.extract_lane(records, 0);
  const b: usize = i32x4.extract_lane(records, 1);
  const c: usize = i32x4.extract_lane(records, 2);
  const d: usize = i32x4.extract_lane(records, 3);
  let sumA = i32x4.splat(0);
  let sumB = sumA;
  let sumC = sumA;
  let sumD = sumA;
  let offset: u32 = INTEGERS;
  const end = offset + length;
  do {
    const first = v128.load(query);
    const second = v128.load(query, 16);
    if (isSigned<Bits>()) {
      sumA = i32x4.add(sumA, inline.always(byteProducts(first, second, a + offset)));
      sumB = i32x4.add(sumB, inline.always(byteProducts(first, second, b + offset)));
      sumC = i32x4.add(sumC, inline.always(byteProducts(first, second, c + offset)));
      sumD = i32x4.add(sumD, inline.always(byteProducts(first, second, d + offset)));
      query += 32;
    } else {
      const third = v128.load(query, 32);
      const fourth = v128.load(query, 48);
      sumA = i32x4.add(sumA, inline.always(nibbleProducts(first, second, third, fourth, v128.load(a + offset))));
      sumB = i32x4.add(sumB, inline.always(nibbleProducts(first, second, third, fourth, v128.load(b + offset))));
      sumC = i32x4.add(sumC, inline.always(nibbleProducts(first, second, third, fourth, v128.load(c + offset))));
      sumD = i32x4.add(sumD, inline.always(nibbleProducts(first, second, third, fourth, v128.load(d + offset))));
      query += 64;
    }
    offset += 16;
  } while (offset < end);
  const ab = addPairs(f32x4.convert_i32x4_s(sumA), f32x4.convert_i32x4_s(sumB));
  const cd = addPairs(f32x4.convert_i32x4_s(sumC), f32x4.convert_i32x4_s(sumD));
  return addPairs(ab, cd);
}

function byteProducts(low: v128, high: v128, codes: usize): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(v128.load8x8_s(codes), low), i32x4.dot_i16x8_s(v128.load8x8_s(codes, 8), high));
}

function nibbleProducts(first: v128, second: v128, third: v128, fourth: v128, words: v128): v128 {
  const low = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.shr_s(i16x8.shl(words, 12), 12), first),
    i32x4.dot_i16x8_s(i16x8.shr_s(i16x8.shl(words, 8), 12), second),
  );
  const high = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.shr_s(i16x8.shl(words, 4), 12), third),
    i32x4.dot_i16x8_s(i16x8.shr_s(words, 12), fourth),
  );
  return i32x4.add(low, high);
}

function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}
