import { illegalArgument } from '../../../../common/errors.ts';
import { compress, quantile, ROW_WIDTH, shareBelow, weightOf, type Centroids } from './centroids.ts';

/** A way to keep a distribution small, and to read it. What is read has at least one value. */
export interface Method {
  readonly name: string;
  /** What a value is recorded as. It keeps their order. */
  round(value: number): number;
  bound(rows: Centroids): Centroids;
  percentile(rows: Centroids, percent: number): number;
  /** In percent. */
  rank(rows: Centroids, value: number): number;
}

const LEAST_COMPRESSION = 10;
/** A digest is sorted and merged in one step, which this keeps to some milliseconds. */
const MOST_COMPRESSION = 5000;
const EXACT_ROWS_PER_COMPRESSION = 20;

/** Exact until there are too many distinct values. From then on it errs in rank, and least at the ends. */
export function tDigest(wanted: number): Method {
  const compression = Math.min(Math.max(wanted, LEAST_COMPRESSION), MOST_COMPRESSION);
  const longest = ROW_WIDTH * EXACT_ROWS_PER_COMPRESSION * compression;
  return {
    name: 'tdigest',
    round: (value) => value,
    bound: (rows) => (rows.length > longest ? compress(rows, compression) : rows),
    percentile: (rows, percent) => quantile(rows, percent / 100),
    rank: (rows, value) => 100 * shareBelow(rows, value),
  };
}

/** Keeps the leading bits of each value, and so errs in value but never in rank. Its answers are HdrHistogram's. */
export function highDynamicRange(digits: number): Method {
  const bits = Math.ceil(Math.log2(10 ** digits));
  const stepAt = (value: number): number => truncated(value, 0) / 2 ** bits;
  return {
    name: 'hdr',
    round(value) {
      if (value >= 0 && value < Infinity) return truncated(value + 0, bits);
      throw illegalArgument(`The [hdr] method cannot record negative or infinite values, but got [${value}]`);
    },
    bound: (rows) => rows,
    percentile(rows, percent) {
      // Taking a little off keeps a product that should be whole from being rounded up.
      let wanted = Math.ceil((percent * (1 - Number.EPSILON / 2) * weightOf(rows)) / 100);
      let at = 0;
      while ((wanted -= rows[at + 1]) > 0) at += ROW_WIDTH;
      if (percent === 0 || rows[at] === 0) return rows[at];
      // The last value of the step, in units of the finest step that is in use.
      return rows[at] + stepAt(rows[at]) - stepAt(rows[0] || rows[ROW_WIDTH]);
    },
    rank(rows, value) {
      let count = 0;
      for (let at = 0; at < rows.length && rows[at] <= value; at += ROW_WIDTH) count += rows[at + 1];
      return (100 * count) / weightOf(rows);
    },
  };
}

const cell = new DataView(new ArrayBuffer(8));
const FRACTION_BITS_IN_HIGH_HALF = 20;

/** The value with only so many bits after its leading one. */
function truncated(value: number, bits: number): number {
  cell.setFloat64(0, value);
  cell.setInt32(0, cell.getInt32(0) & (-1 << (FRACTION_BITS_IN_HIGH_HALF - bits)));
  cell.setInt32(4, 0);
  return cell.getFloat64(0);
}
