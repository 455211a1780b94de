/**
 * A distribution as ascending rows of a mean, a weight and a kind. While every row is `PURE` it is exact; `compress`
 * makes a t-digest of it. A list is never changed once it is made.
 */
export type Centroids = Readonly<Float64Array>;

export const ROW_WIDTH = 3;
/** All the row's values are equal. */
export const PURE = 0;
const MIXED = 1;

export const NO_CENTROIDS: Centroids = new Float64Array(0);

export class CentroidWriter {
  private readonly rows: Float64Array;
  private length = 0;

  constructor(mostRows: number) {
    this.rows = new Float64Array(ROW_WIDTH * mostRows);
  }

  /** Takes a row that is not below the last. */
  add(mean: number, weight: number, kind: number): void {
    const { rows, length } = this;
    if (length > 0 && rows[length - ROW_WIDTH] === mean && kind === PURE && rows[length - 1] === PURE) {
      rows[length - 2] += weight;
      return;
    }
    rows[length] = mean;
    rows[length + 1] = weight;
    rows[length + 2] = kind;
    this.length += ROW_WIDTH;
  }

  finish(): Centroids {
    return this.length === this.rows.length ? this.rows : this.rows.slice(0, this.length);
  }
}

export function union(left: Centroids, right: Centroids): Centroids {
  if (left.length === 0) return right;
  const rows = new CentroidWriter((left.length + right.length) / ROW_WIDTH);
  let at = 0;
  for (let other = 0; other < right.length; other += ROW_WIDTH) {
    for (; at < left.length && left[at] <= right[other]; at += ROW_WIDTH)
      rows.add(left[at], left[at + 1], left[at + 2]);
    rows.add(right[other], right[other + 1], right[other + 2]);
  }
  for (; at < left.length; at += ROW_WIDTH) rows.add(left[at], left[at + 1], left[at + 2]);
  return rows.finish();
}

/**
 * Joins neighbours while they hold at most sqrt(q (1 - q)) / compression of all values, where q is the share below
 * them. That leaves about 2π * compression rows at most, and the least and the greatest value in rows of their own.
 */
export function compress(rows: Centroids, compression: number): Centroids {
  const total = weightOf(rows);
  const kept = new CentroidWriter(rows.length / ROW_WIDTH);
  for (let first = 0, end, before = 0; first < rows.length; first = end) {
    let weight = rows[first + 1];
    for (end = first + ROW_WIDTH; end < rows.length; end += ROW_WIDTH) {
      const joined = weight + rows[end + 1];
      const outside = Math.min(before, total - before - joined);
      if (joined * joined * compression * compression > outside * (total - outside)) break;
      weight = joined;
    }
    let mean = 0;
    for (let at = first; at < end; at += ROW_WIDTH) mean += rows[at] * (rows[at + 1] / weight);
    const last = end - ROW_WIDTH;
    kept.add(Math.min(rows[last], Math.max(rows[first], mean)), weight, last > first ? MIXED : rows[first + 2]);
    before += weight;
  }
  return kept.finish();
}

export function weightOf(rows: Centroids): number {
  let total = 0;
  for (let at = 0; at < rows.length; at += ROW_WIDTH) total += rows[at + 1];
  return total;
}

// In the order of all values, a pure row's mean holds from its first value to its last, and a mixed row's holds at its
// middle. Between those places the distribution is taken to rise evenly.

/** Of exact rows, the value at the index `floor(fraction * count)`. NaN if there are none. */
export function quantile(rows: Centroids, fraction: number): number {
  const index = fraction * weightOf(rows);
  for (let at = 0, before = 0, lastEnd = 0; at < rows.length; before += rows[at + 1], at += ROW_WIDTH) {
    const start = before + marginOf(rows, at);
    if (index < start) return between(rows[at - ROW_WIDTH], rows[at], (index - lastEnd) / (start - lastEnd));
    lastEnd = before + rows[at + 1] - marginOf(rows, at);
    if (index < lastEnd) return rows[at];
  }
  return rows.at(-ROW_WIDTH) ?? NaN;
}

/** The share of the values that are below `value`. Those that equal it count half. */
export function shareBelow(rows: Centroids, value: number): number {
  const total = weightOf(rows);
  let [at, before, equal] = [0, 0, 0];
  for (; at < rows.length && rows[at] < value; at += ROW_WIDTH) before += rows[at + 1];
  for (let same = at; same < rows.length && rows[same] === value; same += ROW_WIDTH) equal += rows[same + 1];
  if (equal > 0 || at === 0 || at === rows.length) return (before + equal / 2) / total;
  const last = at - ROW_WIDTH;
  const [from, to] = [before - marginOf(rows, last), before + marginOf(rows, at)];
  return (
    (from === to ? from : between(from, to, (value / 2 - rows[last] / 2) / (rows[at] / 2 - rows[last] / 2))) / total
  );
}

/** The distribution of the values' distances from `centre`. */
export function distancesFrom(rows: Centroids, centre: number): Centroids {
  const [below, above] = [new CentroidWriter(rows.length / ROW_WIDTH), new CentroidWriter(rows.length / ROW_WIDTH)];
  for (let at = rows.length - ROW_WIDTH; at >= 0; at -= ROW_WIDTH)
    if (rows[at] < centre) below.add(centre - rows[at], rows[at + 1], rows[at + 2]);
  for (let at = 0; at < rows.length; at += ROW_WIDTH)
    if (rows[at] >= centre) above.add(rows[at] - centre, rows[at + 1], rows[at + 2]);
  return union(below.finish(), above.finish());
}

function marginOf(rows: Centroids, at: number): number {
  return rows[at + 2] === PURE ? 0 : rows[at + 1] / 2;
}

/** Neither overflows nor is rounded past an end. */
function between(low: number, high: number, share: number): number {
  return Math.min(high, Math.max(low, low * (1 - share) + high * share));
}
