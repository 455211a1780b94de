/**
 * Counts doubles by their bins, `floor((value - origin) / step) - firstBin`, which must lie in `[0, binCount)`.
 * It writes `binCount` i32 counts to `counts`, which needs room for twice as many, and overwrites the values.
 */
export function tallyBins(
  values: usize,
  count: u32,
  origin: f64,
  step: f64,
  firstBin: f64,
  binCount: u32,
  counts: usize,
): void {
  for (let at: u32 = 0; at < 8 * count; at += 16) {
    const bins = f64x2.floor(f64x2.div(f64x2.sub(v128.load(values + at), f64x2.splat(origin)), f64x2.splat(step)));
    // Adding 2^52 leaves a small integer in a double's low bits, which is cheaper than a conversion.
    v128.store(values + at, f64x2.add(f64x2.sub(bins, f64x2.splat(firstBin)), f64x2.splat(4503599627370496.0)));
  }
  tally(values, count, binCount, counts);
}

/** Neighbours go to different tables, so that in a run of one bin each count does not wait for the last. */
function tally(bins: usize, count: u32, binCount: u32, counts: usize): void {
  const others = counts + 4 * binCount;
  memory.fill(counts, 0, 8 * binCount);
  const end = bins + 8 * count;
  for (; bins + 8 < end; bins += 16) {
    const first = counts + 4 * load<u32>(bins);
    const second = others + 4 * load<u32>(bins + 8);
    store<u32>(first, load<u32>(first) + 1);
    store<u32>(second, load<u32>(second) + 1);
  }
  if (bins < end) store<u32>(counts + 4 * load<u32>(bins), load<u32>(counts + 4 * load<u32>(bins)) + 1);
  for (let at: u32 = 0; at < 4 * binCount; at += 4)
    store<u32>(counts + at, load<u32>(counts + at) + load<u32>(others + at));
}
