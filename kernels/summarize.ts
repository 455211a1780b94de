/** The sum of some doubles, in no set order. For integers whose sum a double holds exactly. */
export function sumDoubles(values: usize, count: u32): f64 {
  const end = values + 8 * count;
  let first = f64x2.splat(0);
  let second = f64x2.splat(0);
  for (; values + 32 <= end; values += 32) {
    first = f64x2.add(first, v128.load(values));
    second = f64x2.add(second, v128.load(values, 16));
  }
  first = f64x2.add(first, second);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; values < end; values += 8) sum += load<f64>(values);
  return sum;
}

/** The least of one or more doubles, each multiplied by `sign`. It takes -0 to be below 0. */
export function leastDouble(values: usize, count: u32, sign: f64): f64 {
  const end = values + 8 * count;
  const signs = f64x2.splat(sign);
  let least = f64x2.splat(sign * load<f64>(end - 8));
  for (; values + 16 <= end; values += 16) least = f64x2.min(least, f64x2.mul(signs, v128.load(values)));
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}
