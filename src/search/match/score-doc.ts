import type { Segment } from '../../segment/segment.ts';
import { borrowBatch, startStep } from './batch.ts';
import { NO_MATCH, type Matcher } from './matcher.ts';

/** One document's score, or undefined if it does not match. A repeatable step. */
export function scoreDoc(segment: Segment, matcher: Matcher | undefined, doc: number): number | undefined {
  if (!matcher) return undefined;
  startStep(segment.arena);
  const batch = borrowBatch();
  batch.setRange(doc, 1, 0);
  const { scores } = borrowBatch();
  matcher.probe(batch, scores);
  return scores[0] === NO_MATCH ? undefined : Math.fround(scores[0]);
}
