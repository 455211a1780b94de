// Measures vectors against one query, as they were given or on their codes.
import { exactDistance, hammingDistance, INNER_PRODUCT, wideProduct } from './distances';
import { addRow, coarseProduct, productDistance, TABLE_BYTES } from './product-codes';
import {
  BIAS,
  EightBits,
  FourBits,
  fourCodeProducts,
  INTEGERS,
  largestOf,
  paddedLength,
  SCALE,
  subtractCentre,
} from './scalar-codes';

// How records are encoded.
const FLOATS = 0;
const BYTES = 1;
const BITS = 2;
const INT8 = 3;
const INT4 = 4;

/** As fine as can be without a lane of `fourCodeProducts` overflowing at 4096 dimensions. */
const QUERY_RANGE: f64 = 16383;

@unmanaged
export class Scorer {
  metric: i32;
  encoding: i32;
  /** For bits, the number of bytes. */
  dimension: u32;
  /** Floats, or bits. */
  query: usize;
  /** The query less the centre, as floats and as 16-bit integers. */
  centred: usize;
  integers: usize;
  halfSum: f32;
  scale: f32;
  biasWeight: f32;
  ownBias: f32;
  tables: usize;
  fragments: u32;

  /** Replaces the addresses of records in `[at, end)` by their distances. It may overwrite three more. */
  measure(at: usize, end: usize): void {
    const encoding = this.encoding;
    if (encoding == INT8) this.measureScalars<EightBits>(at, end, paddedLength(this.dimension, 16));
    else if (encoding == INT4) this.measureScalars<FourBits>(at, end, paddedLength(this.dimension, 32) >> 1);
    else for (; at < end; at += 4) store<f32>(at, this.measureOne(load<usize>(at)));
  }

  /** Makes one of the records that are measured the query. They must be floats, bits or 8-bit codes. */
  aimAtRecord(record: usize): void {
    this.query = record;
    if (this.encoding != INT8) return;
    this.scale = load<f32>(record, SCALE);
    this.biasWeight = 1;
    this.ownBias = load<f32>(record, BIAS);
    const integers = this.integers;
    for (let i: u32 = 0, length = paddedLength(this.dimension, 16); i < length; i += 8) {
      v128.store(integers + 2 * i, v128.load8x8_s(record + i, INTEGERS));
    }
  }

  /** Distances on codes are in the order of the true ones, but are not on their scale. */
  aim(encoding: i32, query: usize, centre: usize): void {
    this.encoding = encoding;
    this.query = query;
    if (encoding < INT8) return;
    const dimension = this.dimension;
    // An inner product splits into a multiple of the centre's, which the bias holds exactly, and a rest.
    let weight: f64 = 1;
    if (this.metric == INNER_PRODUCT) {
      const squares = wideProduct<f32, f32>(centre, centre, dimension);
      if (squares > 0) weight = wideProduct<f32, f32>(query, centre, dimension) / squares;
    }
    this.biasWeight = <f32>weight;
    this.ownBias = 0;
    subtractCentre(this.metric, query, centre, weight, dimension, this.centred);
    if (encoding <= INT4) this.roundQuery();
  }

  /** Takes rows of the codebook, which must come in order. */
  tabulateRows(rows: usize, first: u32, count: u32): void {
    const dimension = this.dimension;
    for (let i = first; i < first + count; i++, rows += TABLE_BYTES) {
      const place = i * this.fragments;
      const table = this.tables + TABLE_BYTES * (place / dimension);
      addRow(table, rows, load<f32>(this.centred + 4 * i), place % dimension < this.fragments);
    }
  }

  tabulateCoarse(centroids: usize, first: u32, count: u32): void {
    const table = this.tables + TABLE_BYTES * this.fragments;
    for (let i = first; i < first + count; i++, centroids += 4 * this.dimension) {
      store<f32>(table + 4 * i, coarseProduct(this.centred, centroids, this.dimension));
    }
  }

  @inline private measureOne(record: usize): f32 {
    if (this.encoding == FLOATS) return exactDistance<f32>(this.metric, this.query, record, this.dimension);
    if (this.encoding == BYTES) return exactDistance<i8>(this.metric, this.query, record, this.dimension);
    if (this.encoding == BITS) return hammingDistance(this.query, record, this.dimension);
    return productDistance(record, this.tables, this.fragments, this.biasWeight);
  }

  private measureScalars<Bits>(at: usize, end: usize, length: u32): void {
    for (let spare = end; (spare - at) & 15; spare += 4) store<usize>(spare, load<usize>(at));
    for (; at < end; at += 16) {
      let products = fourCodeProducts<Bits>(this.integers, v128.load(at), length);
      if (!isSigned<Bits>()) products = f32x4.add(products, f32x4.splat(this.halfSum));
      const first = v128.load64_lane(load<usize>(at, 4), v128.load64_zero(load<usize>(at)), 1);
      const second = v128.load64_lane(load<usize>(at, 12), v128.load64_zero(load<usize>(at, 8)), 1);
      const scales = f32x4.mul(v128.shuffle<f32>(first, second, 0, 2, 4, 6), f32x4.splat(this.scale));
      const biases = f32x4.mul(v128.shuffle<f32>(first, second, 1, 3, 5, 7), f32x4.splat(this.biasWeight));
      v128.store(at, f32x4.sub(f32x4.add(biases, f32x4.splat(this.ownBias)), f32x4.mul(scales, products)));
    }
  }

  private roundQuery(): void {
    const dimension = this.dimension;
    const largest = largestOf(this.centred, dimension);
    const factor = largest > 0 && isFinite(largest) ? QUERY_RANGE / largest : 0;
    let sum = 0;
    for (let i: u32 = 0; i < dimension; i++) {
      const integer = <i32>nearest(factor * <f64>load<f32>(this.centred + 4 * i));
      store<i16>(this.integers + 2 * i, integer);
      sum += integer;
    }
    for (let i = dimension; i < paddedLength(dimension, 32); i++) store<i16>(this.integers + 2 * i, 0);
    this.halfSum = <f32>sum / 2;
    this.scale = <f32>(largest / QUERY_RANGE);
  }
}
