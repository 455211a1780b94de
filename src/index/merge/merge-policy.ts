/** What the policy knows of a segment. */
export interface MergeCandidate {
  readonly bytes: number;
  readonly docCount: number;
  readonly deletedCount: number;
  /** The share that it takes of what one merge can hold in memory. */
  readonly load: number;
  readonly isMerging: boolean;
}

/** Segments `[from, to)` of the list. */
export type MergeRange = readonly [from: number, to: number];

const FEWEST_INPUTS = 8;
const MOST_INPUTS = 32;
/** A merge must make every input's documents part of a segment this many times larger, so each is rewritten rarely. */
const LEAST_GROWTH = 3;
/** Smaller segments all count as this large: they are cheap to rewrite and costly to keep. */
const FLOOR_BYTES = 256 * 1024;
const LARGEST_BYTES = 2 * 1024 ** 3;
const DELETED_SHARE_TO_RECLAIM = 0.3;
const DELETED_SHARE_TO_EXPUNGE = 0.1;

/** The next merge that is worth doing in the background: the cheapest for each segment that it gets rid of. */
export function pickMerge(segments: readonly MergeCandidate[]): MergeRange | undefined {
  let best: MergeRange | undefined;
  let bestCost = Infinity;
  for (let from = 0; from < segments.length; from++) {
    let bytes = 0;
    let load = 0;
    let largest = 0;
    for (let to = from + 1; to <= Math.min(from + MOST_INPUTS, segments.length); to++) {
      const segment = segments[to - 1];
      const size = Math.max(FLOOR_BYTES, liveBytes(segment));
      bytes += size;
      load += segment.load;
      largest = Math.max(largest, size);
      if (segment.isMerging || bytes > LARGEST_BYTES || load > 1) break;
      const cost = bytes / (to - from - 1);
      // Segments so large that few fit in one merge would otherwise never be merged.
      const isFull = load + (segments[to]?.load ?? 0) > 1;
      if ((to - from < FEWEST_INPUTS && !isFull) || bytes < LEAST_GROWTH * largest || cost >= bestCost) continue;
      best = [from, to];
      bestCost = cost;
    }
  }
  const affordable = segments.map((segment) => (segment.load > 1 ? { ...segment, deletedCount: 0 } : segment));
  return best ?? firstWithDeletions(affordable, DELETED_SHARE_TO_RECLAIM);
}

/** The next step towards at most `maxSegments` segments. One segment is also made free of deletions. */
export function pickForcedMerge(segments: readonly MergeCandidate[], maxSegments: number): MergeRange | undefined {
  if (segments.length <= maxSegments) return maxSegments === 1 ? firstWithDeletions(segments, 0) : undefined;
  const count = segments.length - maxSegments + 1;
  const sizes = Array.from({ length: maxSegments }, (_, from) =>
    segments.slice(from, from + count).reduce((sum, segment) => sum + liveBytes(segment), 0),
  );
  const from = sizes.indexOf(Math.min(...sizes));
  return [from, from + count];
}

export function pickExpungingMerge(segments: readonly MergeCandidate[]): MergeRange | undefined {
  return firstWithDeletions(segments, DELETED_SHARE_TO_EXPUNGE);
}

function firstWithDeletions(segments: readonly MergeCandidate[], share: number): MergeRange | undefined {
  const at = segments.findIndex(
    ({ docCount, deletedCount, isMerging }) => !isMerging && deletedCount > share * docCount,
  );
  return at < 0 ? undefined : [at, at + 1];
}

function liveBytes({ bytes, docCount, deletedCount }: MergeCandidate): number {
  return bytes * (1 - deletedCount / docCount);
}
