import type { Task } from '../../../runtime/job.ts';
import type { Runs } from '../../../segment/runs.ts';
import { SortedColumn } from '../../spans/sorted-column.ts';
import type { Spans } from '../../spans/spans.ts';
import type { PathCounts } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Bins } from './bins.ts';

/** Is given neighbouring documents that have one key and one owner. */
export type PieceVisitor = (start: number, end: number, owner: number, key: number) => void;

/** A search costs as much as reading this many documents does. */
const WORTH_SEARCHING = 8;

/** Cuts spans where their documents' key changes, if that can be done without reading each document's value. */
export function splitSpans(
  spans: Spans,
  reader: ValueReader,
  bins: Bins | undefined,
  visit: PieceVisitor,
  scope: SegmentScope,
  paths: PathCounts,
): Task<void> | undefined {
  const { column, missing, span } = reader;
  if (span || reader.isComputed || typeof missing === 'bigint') return undefined;
  const keyOf = (value: number): number => (bins ? bins.keyOf(value) : value);
  // Where every document has a value the stand-in may lie outside the bins.
  const missingKey = missing === undefined || column?.docCount === scope.segment.docCount ? undefined : keyOf(missing);
  const visitMissing = (start: number, end: number, owner: number): number => {
    if (missingKey !== undefined) visit(start, end, owner, missingKey);
    return end;
  };
  if (!column || column.runs) {
    paths.runs += spans.docCount;
    return spans.consume(scope.job, column?.runs ? byRuns(column.runs, keyOf, visit, visitMissing) : visitMissing);
  }
  // A sort does not tell 0 from -0, which are different terms.
  const sorted = (bins ?? reader.isIntegral) ? SortedColumn.of(scope.segment, column, scope) : undefined;
  const keyCount = !bins || bins.areNumbered ? keyOf(reader.max) - keyOf(reader.min) + 1 : Infinity;
  if (!sorted || keyCount * WORTH_SEARCHING > scope.segment.docCount) return undefined;
  paths.search += spans.docCount;
  return spans.consume(scope.job, bySearch(sorted, keyOf, visit, visitMissing));
}

type Taker = (start: number, limit: number, owner: number) => number;

function byRuns(runs: Runs, keyOf: (value: number) => number, visit: PieceVisitor, visitMissing: Taker): Taker {
  return (start, limit, owner) => {
    runs.moveTo(start);
    const end = Math.min(limit, runs.end);
    if (Number.isNaN(runs.value)) return visitMissing(start, end, owner);
    visit(start, end, owner, keyOf(runs.value));
    return end;
  };
}

function bySearch(
  sorted: SortedColumn,
  keyOf: (value: number) => number,
  visit: PieceVisitor,
  visitMissing: Taker,
): Taker {
  let lastLength = 1;
  let key = NaN;
  const hasKey = (value: number): boolean => keyOf(value) === key;
  return (start, limit, owner) => {
    if (start >= sorted.end) sorted.enter(start, limit);
    const { firstDoc, lastDoc } = sorted;
    if (start < firstDoc || start >= lastDoc)
      return visitMissing(start, start < firstDoc ? firstDoc : sorted.end, owner);
    sorted.forgetBlock();
    key = keyOf(sorted.valueOf(start));
    // Neighbouring buckets tend to be alike in size.
    const end = sorted.firstFailing(start + 1, lastDoc, start + lastLength, hasKey);
    lastLength = end - start;
    visit(start, end, owner, key);
    return end;
  };
}
