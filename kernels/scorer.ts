// Measures vectors against one query, on their floats or on their codes.
//
// A vector's code is:  scale f32 | bias f32 | one i8 for each dimension, padded with zeroes to a multiple of 16.
// The vector (of length 1, for the cosine) is about `centre + scale * integers`. The bias is the part of the distance
// that does not depend on the query, so that every metric comes down to one inner product of integers.
import { codeProduct, COSINE, floatDistance, INNER_PRODUCT, wideProduct } from './distances';

const SCALE = 0;
const BIAS = 4;
const INTEGERS = 8;
const CODE_RANGE: f64 = 127;
/** As fine as can be without a lane of `codeProduct` overflowing at 4096 dimensions. */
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

  @inline distance(record: usize): f32 {
    if (this.codeLength == 0) return floatDistance(this.metric, this.floats, record, this.dimension);
    const product = codeProduct(this.integers, record + INTEGERS, this.codeLength);
    return this.biasWeight * load<f32>(record, BIAS) + this.ownBias - this.scale * load<f32>(record, SCALE) * product;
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
