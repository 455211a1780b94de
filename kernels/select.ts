/** Writes `first + i` for each double `i` that lies in `[low, high]`, and returns how many. It may write a few more. */
export function selectBetween(source: usize, count: u32, low: f64, high: f64, first: i32, target: usize): u32 {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let out = target;
  for (let i: u32 = 0; i < count; i += 4, source += 32) {
    const a = v128.load(source);
    const b = v128.load(source, 16);
    const inA = v128.and(f64x2.ge(a, lows), f64x2.le(a, highs));
    const inB = v128.and(f64x2.ge(b, lows), f64x2.le(b, highs));
    let mask = i32x4.bitmask(v128.shuffle<i32>(inA, inB, 0, 2, 4, 6));
    if (count - i < 4) mask &= (1 << (count - i)) - 1;
    // Every candidate is stored and only matches move the cursor, which leaves no branch to mispredict.
    const doc = first + <i32>i;
    store<i32>(out, doc);
    out += (mask & 1) << 2;
    store<i32>(out, doc + 1);
    out += (mask & 2) << 1;
    store<i32>(out, doc + 2);
    out += mask & 4;
    store<i32>(out, doc + 3);
    out += (mask & 8) >> 1;
  }
  return (<u32>(out - target)) >> 2;
}
