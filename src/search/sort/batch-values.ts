import type { Job, Task } from '../../runtime/job.ts';
import type { Batch } from '../match/batch.ts';
import { openKeyReader, type KeyBuffers, type SegmentPlace } from './key-readers.ts';
import type { SortValue } from './ranked-hit.ts';
import type { SortField } from './sort-field.ts';

/** The sort value of each of a batch's documents. It is a repeatable step. */
export type BatchValues = (batch: Batch) => SortValue[];

/** The slow way to read a key, for sorts with a script's texts, which no dictionary has numbered. */
export function* openBatchValues(
  sortField: SortField,
  place: SegmentPlace,
  buffers: KeyBuffers,
  job: Job,
): Task<BatchValues> {
  if (sortField.kind === 'script' && sortField.key.script?.isText) {
    const run = sortField.script.in(place.segment);
    return ({ docs, scores, count }) =>
      Array.from({ length: count }, (_, i) => run(docs[i], scores[i]) as string | null);
  }
  const reader = yield* openKeyReader(sortField, place, buffers, job);
  return (batch) => {
    reader.read(batch);
    return Array.from({ length: batch.count }, (_, i) => reader.valueOf(buffers.keys[i], buffers.residuals[i]));
  };
}
