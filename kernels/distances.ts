// Less is nearer: the squared Euclidean distance, minus the cosine, or minus the inner product.

export const EUCLIDEAN = 0;
export const COSINE = 1;
export const INNER_PRODUCT = 2;

/** Below this, squares that underflowed may have mattered. */
const LEAST_SAFE_SQUARES: f32 = 1e-25;

/** For the cosine, `query` must have length 1. */
export function floatDistance(metric: i32, query: usize, vector: usize, dimension: u32): f32 {
  if (metric == EUCLIDEAN) return sumOfTerms<Differences>(query, vector, dimension);
  const product = sumOfTerms<Products>(query, vector, dimension);
  if (metric == INNER_PRODUCT) return isFinite(product) ? -product : <f32>-wideProduct(query, vector, dimension);
  const squares = sumOfTerms<Products>(vector, vector, dimension);
  if (squares > LEAST_SAFE_SQUARES && isFinite(squares)) return -product / sqrt(squares);
  return <f32>(-wideProduct(query, vector, dimension) / sqrt(wideProduct(vector, vector, dimension)));
}

/** The inner product in doubles, in which nothing overflows. */
export function wideProduct(a: usize, b: usize, dimension: u32): f64 {
  let sum: f64 = 0;
  for (let at: usize = 0; at < 4 * dimension; at += 4) sum += <f64>load<f32>(a + at) * <f64>load<f32>(b + at);
  return sum;
}

// Tags that choose, at compile time, what `sumOfTerms` adds up.
type Differences = i8;
type Products = u8;

function sumOfTerms<Kind>(a: usize, b: usize, dimension: u32): f32 {
  let first = f32x4.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  const end = a + 4 * dimension;
  for (; a + 64 <= end; a += 64, b += 64) {
    first = f32x4.add(first, terms<Kind>(v128.load(a), v128.load(b)));
    second = f32x4.add(second, terms<Kind>(v128.load(a, 16), v128.load(b, 16)));
    third = f32x4.add(third, terms<Kind>(v128.load(a, 32), v128.load(b, 32)));
    fourth = f32x4.add(fourth, terms<Kind>(v128.load(a, 48), v128.load(b, 48)));
  }
  for (; a + 16 <= end; a += 16, b += 16) first = f32x4.add(first, terms<Kind>(v128.load(a), v128.load(b)));
  for (; a < end; a += 4, b += 4) second = f32x4.add(second, terms<Kind>(v128.load32_zero(a), v128.load32_zero(b)));
  return sumOfLanes(f32x4.add(f32x4.add(first, second), f32x4.add(third, fourth)));
}

function terms<Kind>(a: v128, b: v128): v128 {
  if (!isSigned<Kind>()) return f32x4.mul(a, b);
  const differences = f32x4.sub(a, b);
  return f32x4.mul(differences, differences);
}

function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}
