import type { Task } from '../../../runtime/job.ts';
import { withRoom } from '../../../runtime/memory.ts';
import { scanWindows } from '../../collect/scan.ts';
import { NO_FLOOR, type Matcher } from '../../match/matcher.ts';
import { countEach, lookUp } from '../buckets/bucket-layout.ts';
import { BucketTable } from '../buckets/bucket-table.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_INTS } from '../values/no-values.ts';
import { OwnedValues } from '../values/owned-values.ts';
import { Rows } from '../values/rows.ts';
import type { SegmentKeys, TermKeys } from './term-keys.ts';

/** Counts the keys of documents other than the search's, and gives each as `keys` knows it. Returns how many matched. */
export function* countKeys(
  keys: TermKeys,
  own: SegmentKeys,
  matcher: Matcher,
  scope: SegmentScope,
  visit: (key: number, residual: number, count: number) => void,
): Task<number> {
  const { job } = scope;
  const { reader, isExact } = own;
  const table = new BucketTable(scope, Infinity);
  const [rows, values] = [new Rows(), new OwnedValues(scope, true, own.accepts)];
  let [counts, buckets, docCount] = [NO_INTS, NO_INTS, 0];
  yield* scanWindows(job, scope.segment, matcher, {
    floorFor: () => NO_FLOOR,
    visit(batch) {
      scope.startBatch();
      reader.load(batch);
      docCount += rows.count = batch.count;
      values.join(rows, reader, reader.values, isExact ? reader.residuals : undefined);
      lookUp(table, values, (buckets = withRoom(scope, buckets, values.count)));
      countEach(buckets, values.count, (counts = withRoom(scope, counts, table.size)));
    },
  });
  const keyMap = yield* keys.absorb(yield* own.resolve({ size: table.size, keys: table.keys, counts }));
  yield* inBlocks(job, table.size, (from, to) => {
    for (let i = from; i < to; i++)
      visit(keyMap ? keyMap[table.keys[i]] : table.keys[i], table.residualOf(i), counts[i]);
  });
  if (keyMap) job.charge(-keyMap.byteLength);
  return docCount;
}
