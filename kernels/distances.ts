// Less is nearer: the squared Euclidean distance, minus the cosine, minus the inner product, and so on.

export const EUCLIDEAN = 0;
export const COSINE = 1;
export const INNER_PRODUCT = 2;
export const MANHATTAN = 3;
export const CHEBYSHEV = 4;

/** Below this, squares that underflowed may have mattered. */
const LEAST_SAFE_SQUARES: f32 = 1e-25;

/** Between a query of floats and a vector of `f32` or `i8`. For the cosine, the query must have length 1. */
export function exactDistance<Element>(metric: i32, query: usize, vector: usize, dimension: u32): f32 {
  if (metric == EUCLIDEAN) return foldTerms<Squares, Element>(query, vector, dimension);
  if (metric == COSINE) return -cosine<Element>(query, vector, dimension);
  if (metric == MANHATTAN) return foldTerms<Gaps, Element>(query, vector, dimension);
  if (metric == CHEBYSHEV) return foldTerms<WidestGap, Element>(query, vector, dimension);
  const product = foldTerms<Products, Element>(query, vector, dimension);
  return isFinite(product) ? -product : <f32>-wideProduct<f32, Element>(query, vector, dimension);
}

/** How many bits differ. */
export function hammingDistance(a: usize, b: usize, length: u32): f32 {
  let sum: u64 = 0;
  const end = a + length;
  for (; a + 8 <= end; a += 8, b += 8) sum += popcnt(load<u64>(a) ^ load<u64>(b));
  for (; a < end; a++, b++) sum += popcnt(<u32>(load<u8>(a) ^ load<u8>(b)));
  return <f32>(<u32>sum);
}

/** The inner product in doubles, in which nothing overflows. */
export function wideProduct<A, B>(a: usize, b: usize, dimension: u32): f64 {
  let sum: f64 = 0;
  for (let i: usize = 0; i < dimension; i++)
    sum += <f64>load<A>(a + i * sizeof<A>()) * <f64>load<B>(b + i * sizeof<B>());
  return sum;
}

function cosine<Element>(query: usize, vector: usize, dimension: u32): f32 {
  let products = f32x4.splat(0);
  let moreProducts = products;
  let squares = products;
  let moreSquares = products;
  let a = query;
  let b = vector;
  const end = a + 4 * dimension;
  for (; a + 32 <= end; a += 32, b += 8 * sizeof<Element>()) {
    const first = loadFour<Element>(b, 0);
    const second = loadFour<Element>(b, 1);
    products = f32x4.add(products, f32x4.mul(first, v128.load(a)));
    moreProducts = f32x4.add(moreProducts, f32x4.mul(second, v128.load(a, 16)));
    squares = f32x4.add(squares, f32x4.mul(first, first));
    moreSquares = f32x4.add(moreSquares, f32x4.mul(second, second));
  }
  for (; a < end; a += 4, b += sizeof<Element>()) {
    const one = loadOne<Element>(b);
    products = f32x4.add(products, f32x4.mul(one, v128.load32_zero(a)));
    squares = f32x4.add(squares, f32x4.mul(one, one));
  }
  const sum = sumOfLanes(f32x4.add(squares, moreSquares));
  if (sum > LEAST_SAFE_SQUARES && isFinite(sum)) return sumOfLanes(f32x4.add(products, moreProducts)) / sqrt(sum);
  const length = sqrt(wideProduct<Element, Element>(vector, vector, dimension));
  return <f32>(wideProduct<f32, Element>(query, vector, dimension) / length);
}

// Tags that choose, by their size and at compile time, what `foldTerms` works out.
type Squares = i8;
type Products = i16;
type Gaps = i32;
type WidestGap = i64;

function foldTerms<Kind, Element>(a: usize, b: usize, dimension: u32): f32 {
  let first = f32x4.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  const end = a + 4 * dimension;
  for (; a + 64 <= end; a += 64, b += 16 * sizeof<Element>()) {
    first = fold<Kind>(first, terms<Kind>(v128.load(a), loadFour<Element>(b, 0)));
    second = fold<Kind>(second, terms<Kind>(v128.load(a, 16), loadFour<Element>(b, 1)));
    third = fold<Kind>(third, terms<Kind>(v128.load(a, 32), loadFour<Element>(b, 2)));
    fourth = fold<Kind>(fourth, terms<Kind>(v128.load(a, 48), loadFour<Element>(b, 3)));
  }
  for (; a + 16 <= end; a += 16, b += 4 * sizeof<Element>())
    first = fold<Kind>(first, terms<Kind>(v128.load(a), loadFour<Element>(b, 0)));
  for (; a < end; a += 4, b += sizeof<Element>())
    second = fold<Kind>(second, terms<Kind>(v128.load32_zero(a), loadOne<Element>(b)));
  const lanes = fold<Kind>(fold<Kind>(first, second), fold<Kind>(third, fourth));
  const pairs = fold<Kind>(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(fold<Kind>(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

function terms<Kind>(a: v128, b: v128): v128 {
  if (sizeof<Kind>() == sizeof<Products>()) return f32x4.mul(a, b);
  const differences = f32x4.sub(a, b);
  return sizeof<Kind>() == sizeof<Squares>() ? f32x4.mul(differences, differences) : f32x4.abs(differences);
}

function fold<Kind>(a: v128, b: v128): v128 {
  return sizeof<Kind>() == sizeof<WidestGap>() ? f32x4.pmax(a, b) : f32x4.add(a, b);
}

function loadFour<Element>(at: usize, group: u32): v128 {
  if (isFloat<Element>()) return v128.load(at + 16 * group);
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(v128.load8x8_s(at + 4 * group)));
}

function loadOne<Element>(at: usize): v128 {
  return f32x4.replace_lane(f32x4.splat(0), 0, <f32>load<Element>(at));
}

function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}
