const MOST_SPREAD = 4096;
const FEW = 24;
const MOST_ROUNDS = 3;

let scratch: { spread: Float64Array; ends: Int32Array[] } | undefined;

/**
 * Sorts `values[from, to)`, several times as fast as their own `sort`, which is its plain twin but for the order of 0
 * and -0. Values are dealt into even slices of their range, and a crowded slice is dealt again.
 */
export function sortDoubles(values: Float64Array, from: number, to: number, round = 0): void {
  const count = to - from;
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = from; i < to; i++) {
    least = Math.min(least, values[i]);
    greatest = Math.max(greatest, values[i]);
  }
  if (least === greatest) return;
  const scale = (count - 1) / (greatest - least);
  if (round === MOST_ROUNDS || count > MOST_SPREAD || !(scale > 0 && scale < Infinity))
    return void values.subarray(from, to).sort();
  if (count > FEW) deal(values, from, count, least, scale, round);
  for (let i = from + 1; i < to; i++) {
    const value = values[i];
    let at = i;
    for (; at > from && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** Leaves each value among the few of its slice. */
function deal(values: Float64Array, from: number, count: number, least: number, scale: number, round: number): void {
  scratch ??= {
    spread: new Float64Array(MOST_SPREAD),
    ends: Array.from({ length: MOST_ROUNDS }, () => new Int32Array(MOST_SPREAD + 1)),
  };
  const { spread } = scratch;
  const ends = scratch.ends[round].fill(0, 0, count + 1);
  for (let i = from; i < from + count; i++) ends[(((values[i] - least) * scale) | 0) + 1]++;
  for (let slice = 1; slice < count; slice++) ends[slice] += ends[slice - 1];
  for (let i = from; i < from + count; i++) spread[ends[((values[i] - least) * scale) | 0]++] = values[i];
  for (let i = 0; i < count; i++) values[from + i] = spread[i];
  for (let slice = 0, start = 0; slice < count; start = ends[slice++])
    if (ends[slice] - start > FEW) sortDoubles(values, from + start, from + ends[slice], round + 1);
}
