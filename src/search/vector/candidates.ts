import type { Candidates } from '../../index/nearest/segment-search.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { scanWindows } from '../collect/scan.ts';
import { startStep } from '../match/batch.ts';
import { AllDocs } from '../match/constant-matchers.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';

const WINDOW_WORDS = WINDOW_SIZE / 32;
const WINDOWS_PER_STEP = 16;

/** By the column of ordinals. A segment's deletions never change: new ones come with a new `Segment`. */
const liveVectors = new WeakMap<Segment, Map<Column, Candidates>>();

/** The vectors of the live documents that `filter` matches. Undefined if that is known to be all of them. */
export function* findCandidates(
  job: Job,
  segment: Segment,
  ordinals: Column,
  filter: Matcher | undefined,
): Task<Candidates | undefined> {
  if (filter && !(filter instanceof AllDocs)) return yield* collect(job, segment, ordinals, filter);
  if (!segment.deletions) return undefined;
  const known = liveVectors.get(segment) ?? new Map<Column, Candidates>();
  const live = known.get(ordinals) ?? (yield* collect(job, segment, ordinals, new AllDocs(segment.docCount, 0)));
  liveVectors.set(segment, known.set(ordinals, live));
  return live;
}

function collect(job: Job, segment: Segment, ordinals: Column, matcher: Matcher): Task<Candidates> {
  const words = allocate(job, Int32Array, WINDOW_WORDS * Math.ceil(ordinals.docCount / WINDOW_SIZE));
  return ordinals.docCount < segment.docCount
    ? byOrdinals(job, segment, ordinals, matcher, words)
    : byDocs(job, segment, matcher, words);
}

/** Where every document has a vector, its ordinal is its number. */
function* byDocs(job: Job, segment: Segment, matcher: Matcher, words: Int32Array): Task<Candidates> {
  const { arena, deletions, docCount } = segment;
  const { kernels, moreInts, moreIntsAddress: marks } = arena;
  const marked = moreInts.subarray(0, WINDOW_WORDS);
  let [next, count] = [0, 0];
  yield* job.repeat(() => {
    startStep(arena);
    for (let step = 0; step < WINDOWS_PER_STEP; step++) {
      const candidate = next < docCount ? matcher.firstCandidate(next) : docCount;
      if (candidate >= docCount) return false;
      const window = candidate >> WINDOW_SHIFT;
      matcher.mark(window, marks);
      count += kernels.countLiveMarks(marks, deletions?.pinWindow(window) ?? 0);
      words.set(marked, window * WINDOW_WORDS);
      next = (window + 1) << WINDOW_SHIFT;
    }
    return true;
  });
  return { words, count };
}

function* byOrdinals(
  job: Job,
  segment: Segment,
  ordinals: Column,
  matcher: Matcher,
  words: Int32Array,
): Task<Candidates> {
  const cursor = new ColumnCursor(job);
  let count = 0;
  yield* scanWindows(job, segment, matcher, {
    floorFor: () => NO_FLOOR,
    visit(batch) {
      const { values, count: valueCount } = cursor.read(ordinals, batch.docs, batch.count);
      for (let i = 0; i < valueCount; i++) words[values[i] >> 5] |= 1 << values[i];
      count += valueCount;
    },
  });
  return { words, count };
}
