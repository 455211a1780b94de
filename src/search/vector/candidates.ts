import type { Candidates } from '../../index/nearest/segment-search.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import type { Segment } from '../../segment/segment.ts';
import { scanWindows } from '../collect/scan.ts';
import { AllDocs } from '../match/constant-matchers.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';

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

function* collect(job: Job, segment: Segment, ordinals: Column, matcher: Matcher): Task<Candidates> {
  const words = allocate(job, Int32Array, Math.ceil(ordinals.docCount / 32));
  // Where every document has a vector, its ordinal is its number.
  const cursor = ordinals.docCount < segment.docCount ? new ColumnCursor(job) : undefined;
  let count = 0;
  yield* scanWindows(job, segment, matcher, {
    floorFor: () => NO_FLOOR,
    visit({ docs, count: docCount }) {
      if (cursor) {
        const { values, count: valueCount } = cursor.read(ordinals, docs, docCount);
        for (let i = 0; i < valueCount; i++) words[values[i] >> 5] |= 1 << values[i];
        count += valueCount;
      } else {
        for (let i = 0; i < docCount; i++) words[docs[i] >> 5] |= 1 << docs[i];
        count += docCount;
      }
    },
  });
  return { words, count };
}
