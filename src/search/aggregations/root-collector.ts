import { DoubleList } from '../../codec/lists.ts';
import type { Task } from '../../runtime/job.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import type { SegmentCollector } from '../collect/collector.ts';
import { scanWindows } from '../collect/scan.ts';
import type { Batch } from '../match/batch.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';
import { Spans } from '../spans/spans.ts';
import { ROOT_OWNER, type Collector } from './aggregator.ts';
import { collectSpans, replaySpans, VALUES_PER_STEP } from './collect-spans.ts';
import type { SegmentScope } from './segment-scope.ts';
import { Rows } from './values/rows.ts';

/** A batch is kept as spans if they are this long on average. */
const LEAST_SPAN_LENGTH = 32;
const PREVIEWED_WINDOWS = 6;
const LEAST_WINDOWS_TO_PREVIEW = 8 * PREVIEWED_WINDOWS;

/**
 * Feeds one segment's matches to a tree of collectors, and its partial to `absorb`. Two kinds of batch are put off to
 * the end: one that could take too long in one step, and, with turbo, one whose documents are neighbours.
 */
export class RootCollector<Partial> implements SegmentCollector {
  private readonly rows = new Rows();
  private destination: Spans | undefined;
  private neighbours: Spans;
  private readonly heavy: Spans;
  private readonly heavyScores: DoubleList | undefined;

  constructor(
    private readonly scope: SegmentScope,
    private readonly tree: Collector<Partial>,
    private readonly absorb: (partial: Partial) => Task<void>,
    private readonly wants: { readonly scores: boolean; readonly spans: boolean },
  ) {
    this.neighbours = new Spans(scope);
    this.heavy = new Spans(scope);
    this.heavyScores = wants.scores ? new DoubleList(scope) : undefined;
  }

  /** Takes all the segment's matches at once, in place of batches. */
  takeAll(spans: Spans): void {
    this.neighbours = spans;
  }

  /** Shows the matches of a few windows from all over the segment to the collectors that gain by it. */
  *preview(matcher: Matcher): Task<void> {
    const { scope } = this;
    const { foresee } = this.tree;
    const windows = Math.floor(scope.segment.docCount / WINDOW_SIZE);
    if (!foresee || windows < LEAST_WINDOWS_TO_PREVIEW) return;
    const visit = (batch: Batch): void => {
      scope.startBatch();
      foresee(batch);
    };
    for (let i = 0; i < PREVIEWED_WINDOWS; i++) {
      const from = WINDOW_SIZE * Math.floor(((i + 0.5) * windows) / PREVIEWED_WINDOWS);
      yield* scanWindows(
        scope.job,
        scope.segment,
        matcher,
        { floorFor: () => NO_FLOOR, visit },
        from,
        from + WINDOW_SIZE,
      );
    }
  }

  prepare(batch: Batch): void {
    if (this.wants.spans && hasLongSpans(batch)) {
      this.destination = this.neighbours;
      return;
    }
    this.scope.startBatch();
    this.destination = batch.count * this.tree.prepare(batch, true) > VALUES_PER_STEP ? this.heavy : undefined;
  }

  collect(batch: Batch): void {
    const { destination, heavyScores } = this;
    if (!destination) {
      this.rows.count = batch.count;
      this.tree.collect(this.rows);
      return;
    }
    for (let from = 0, to; from < batch.count; from = to) {
      to = spanEnd(batch, from);
      const first = from === 0 ? batch.firstDoc : batch.docs[from];
      destination.add(first, first + to - from, ROOT_OWNER);
    }
    if (heavyScores) for (let i = 0; i < batch.count; i++) heavyScores.push(batch.scores[i]);
  }

  *finish(): Task<void> {
    const { scope, tree, heavy, neighbours } = this;
    if (heavy.count > 0) yield* replaySpans(tree, heavy, scope, this.heavyScores?.values);
    if (neighbours.count > 0) yield* collectSpans(tree, neighbours, scope);
    yield* this.absorb(yield* tree.finish());
    scope.close();
  }
}

function hasLongSpans(batch: Batch): boolean {
  let spansLeft = Math.floor(batch.count / LEAST_SPAN_LENGTH);
  let at = 0;
  while (at < batch.count && spansLeft-- > 0) at = spanEnd(batch, at);
  return at === batch.count;
}

/** The first position after `from` whose document is not the next after its neighbour. */
function spanEnd(batch: Batch, from: number): number {
  if (batch.count === WINDOW_SIZE) return WINDOW_SIZE;
  const { docs } = batch;
  let [low, high] = [from + 1, batch.count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (docs[middle] - docs[from] === middle - from) low = middle + 1;
    else high = middle;
  }
  return low;
}
