import { readSource } from '../../index/stored-document.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { ID_FIELD, ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import type { HitShape } from '../fetch/hit-shape.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import type { RankedHit } from '../sort/ranked-hit.ts';

/** Their pages must all fit in the cache. */
export const HITS_AT_ONCE = 128;
/** Of more segments than this, too few would turn out to have hits. */
const MOST_SEGMENTS_ON_A_GUESS = 32;

/** Starts to fetch what leads to a hit's id and source, so that it comes while the query runs. */
export function* prepareForHits(segments: readonly Segment[], shape: HitShape, job: Job): Task<void> {
  if (segments.length <= MOST_SEGMENTS_ON_A_GUESS)
    yield* job.together(segments, (each) => prefetchDirectories(each, shape));
}

/** Brings what is shown of some hits into the cache, with all their reads under way at once. */
export function fetchAhead(
  hits: readonly RankedHit[],
  indices: readonly SearchableIndex[],
  shape: HitShape,
  job: Job,
): Task<void> {
  const reads: (() => unknown)[] = [];
  const segments = new Set<Segment>();
  for (const { index, segment: number, doc } of hits) {
    const segment = indices[index].segments[number];
    if (segment.file.isLocal) continue;
    if (!segments.has(segment)) reads.push(() => prefetchDirectories(segment, shape));
    segments.add(segment);
    for (const field of [ID_FIELD, ROUTING_FIELD]) reads.push(() => segment.keywordOf(field, doc));
    if (shape.source !== false) reads.push(() => readSource(segment, doc));
    if (shape.withVersion) reads.push(() => segment.numberOf(VERSION_FIELD, doc));
    if (shape.withSeqNo) reads.push(() => segment.numberOf(SEQ_NO_FIELD, doc));
  }
  return job.together(reads, (read) => read());
}

function prefetchDirectories(segment: Segment, { source }: HitShape): void {
  segment.column(ID_FIELD)?.prefetchDirectory();
  if (source !== false) segment.sources.prefetchDirectory();
}
