// Measures vectors against one query, on their floats or on their codes.
//
// A vector's code is:  scale f32 | bias f32 | one i8 for each dimension, padded with zeroes to a multiple of 16.
// The vector (of length 1, for the cosine) is about `centre + scale * integers`. The bias is the part of the distance
// that does not depend on the query, so that every metric comes down to one inner product of integers.
import { COSINE, floatDistance, INNER_PRODUCT, wideProduct } from './distances';

const SCALE = 0;
const BIAS = 4;
const INTEGERS = 8;
const CODE_RANGE: f64 = 127;
/** As fine as can be without a lane of `fourCodeProducts` overflowing at 4096 dimensions. */
const QUERY_RANGE: f64 = 16383;

@unmanaged
export class Scorer {
  metric: i32;
  dimension: u32;
  /** The length of the codes' integers, or 0 when floats are measured. */
  codeLength: u32;
  floats: usize;
  /** The query as 16-bit integers. */
  integers: usize;
  scale: f32;
  biasWeight: f32;
  ownBias: f32;

  /** Replaces the addresses of records in `[at, end)` by their distances. It may overwrite three more. */
  measure(at: usize, end: usize): void {
    if (this.codeLength == 0) {
      for (; at < end; at += 4)
        store<f32>(at, floatDistance(this.metric, this.floats, load<usize>(at), this.dimension));
      return;
    }
    for (let spare = end; (spare - at) & 15; spare += 4) store<usize>(spare, load<usize>(at));
    for (; at < end; at += 16) {
      const products = fourCodeProducts(this.integers, v128.load(at), INTEGERS, this.codeLength);
      const first = v128.load64_lane(load<usize>(at, 4), v128.load64_zero(load<usize>(at)), 1);
      const second = v128.load64_lane(load<usize>(at, 12), v128.load64_zero(load<usize>(at, 8)), 1);
      const scales = f32x4.mul(v128.shuffle<f32>(first, second, 0, 2, 4, 6), f32x4.splat(this.scale));
      const biases = f32x4.mul(v128.shuffle<f32>(first, second, 1, 3, 5, 7), f32x4.splat(this.biasWeight));
      v128.store(at, f32x4.sub(f32x4.add(biases, f32x4.splat(this.ownBias)), f32x4.mul(scales, products)));
    }
  }

  aimAtFloats(floats: usize): void {
    this.codeLength = 0;
    this.floats = floats;
  }

  /** Makes one of the records that are measured the query. */
  aimAtRecord(record: usize): void {
    this.floats = record;
    if (this.codeLength == 0) return;
    this.scale = load<f32>(record, SCALE);
    this.biasWeight = 1;
    this.ownBias = load<f32>(record, BIAS);
    const integers = this.integers;
    for (let i: u32 = 0, length = this.codeLength; i < length; i += 8) {
      v128.store(integers + 2 * i, v128.load8x8_s(record + i, INTEGERS));
    }
  }

  /** Distances on codes are in the order of the true ones, but are not on their scale. */
  aimAtCodes(floats: usize, centre: usize): void {
    const dimension = this.dimension;
    // An inner product splits into a multiple of the centre's, which the bias holds exactly, and a rest.
    let weight: f64 = 1;
    if (this.metric == INNER_PRODUCT) {
      const squares = wideProduct(centre, centre, dimension);
      if (squares > 0) weight = wideProduct(floats, centre, dimension) / squares;
    }
    const stretch = stretchOf(this.metric, floats, dimension);
    this.codeLength = paddedLength(dimension);
    this.scale = <f32>quantize<i16>(floats, stretch, centre, weight, dimension, QUERY_RANGE, this.integers);
    this.biasWeight = <f32>weight;
    this.ownBias = 0;
  }
}

export function encodeVector(metric: i32, floats: usize, centre: usize, dimension: u32, code: usize): void {
  const stretch = stretchOf(metric, floats, dimension);
  const scale = quantize<i8>(floats, stretch, centre, 1, dimension, CODE_RANGE, code + INTEGERS);
  let bias: f64 = 0;
  if (metric == INNER_PRODUCT) {
    for (let i: u32 = 0; i < dimension; i++) bias -= <f64>load<f32>(centre + 4 * i) * residual(floats, 1, centre, 1, i);
  } else {
    let squares = 0;
    for (let i: u32 = 0; i < dimension; i++) {
      const integer = <i32>load<i8>(code + i, INTEGERS);
      squares += integer * integer;
    }
    bias = (scale * scale * squares) / 2;
  }
  store<f32>(code, <f32>scale, SCALE);
  store<f32>(code, <f32>bias, BIAS);
}

export function paddedLength(dimension: u32): u32 {
  return (dimension + 15) & ~15;
}

/** The inner products of 16-bit integers with the 8-bit ones, a multiple of 16, at `offset` in each of four records. */
function fourCodeProducts(query: usize, records: v128, offset: u32, length: u32): v128 {
  const a: usize = i32x4.extract_lane(records, 0);
  const b: usize = i32x4.extract_lane(records, 1);
  const c: usize = i32x4.extract_lane(records, 2);
  const d: usize = i32x4.extract_lane(records, 3);
  let sumA = i32x4.splat(0);
  let sumB = sumA;
  let sumC = sumA;
  let sumD = sumA;
  const end = offset + length;
  do {
    const low = v128.load(query);
    const high = v128.load(query, 16);
    sumA = i32x4.add(sumA, inline.always(sixteenProducts(low, high, a + offset)));
    sumB = i32x4.add(sumB, inline.always(sixteenProducts(low, high, b + offset)));
    sumC = i32x4.add(sumC, inline.always(sixteenProducts(low, high, c + offset)));
    sumD = i32x4.add(sumD, inline.always(sixteenProducts(low, high, d + offset)));
    query += 32;
    offset += 16;
  } while (offset < end);
  const ab = addPairs(f32x4.convert_i32x4_s(sumA), f32x4.convert_i32x4_s(sumB));
  const cd = addPairs(f32x4.convert_i32x4_s(sumC), f32x4.convert_i32x4_s(sumD));
  return addPairs(ab, cd);
}

function sixteenProducts(low: v128, high: v128, codes: usize): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(v128.load8x8_s(codes), low), i32x4.dot_i16x8_s(v128.load8x8_s(codes, 8), high));
}

function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/** Writes `stretch * floats - weight * centre` as integers within `range`, and returns what 1 stands for. */
function quantize<Integer>(
  floats: usize,
  stretch: f64,
  centre: usize,
  weight: f64,
  dimension: u32,
  range: f64,
  target: usize,
): f64 {
  let largest: f64 = 0;
  for (let i: u32 = 0; i < dimension; i++) {
    const magnitude = abs(residual(floats, stretch, centre, weight, i));
    if (magnitude > largest) largest = magnitude;
  }
  const factor = largest > 0 ? range / largest : 0;
  for (let i: u32 = 0; i < dimension; i++) {
    const integer = <i32>nearest(residual(floats, stretch, centre, weight, i) * factor);
    store<Integer>(target + i * sizeof<Integer>(), integer);
  }
  for (let i = dimension; i < paddedLength(dimension); i++) store<Integer>(target + i * sizeof<Integer>(), 0);
  return largest / range;
}

function residual(floats: usize, stretch: f64, centre: usize, weight: f64, i: u32): f64 {
  return stretch * <f64>load<f32>(floats + 4 * i) - weight * <f64>load<f32>(centre + 4 * i);
}

function stretchOf(metric: i32, floats: usize, dimension: u32): f64 {
  return metric == COSINE ? 1 / sqrt(wideProduct(floats, floats, dimension)) : 1;
}
