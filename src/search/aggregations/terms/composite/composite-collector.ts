import { DoubleList, IntList } from '../../../../codec/lists.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import type { Batch } from '../../../match/batch.ts';
import { Spans } from '../../../spans/spans.ts';
import { ROOT_OWNER, type Children, type Collector } from '../../aggregator.ts';
import { replaySpans } from '../../collect-spans.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import { Rows } from '../../values/rows.ts';
import type { TermsPartial } from '../keyed-aggregator.ts';
import { ABSENT, resolveTuples } from '../tuples/merged-tuples.ts';
import { FirstTuples } from './first-tuples.ts';
import { PageWalk, type TupleVisitor } from './page-walk.ts';
import { PartOrder, type Direction, type OpenSource } from './source-type.ts';

export interface Page {
  readonly size: number;
  readonly directions: readonly Direction[];
  readonly hasAfter: boolean;
  readonly children: Children;
  /** Whether a source or a sub-aggregation reads scores. */
  readonly needsScores: boolean;
}

/**
 * Finds a segment's first buckets. Which those are is not known until its end, so sub-aggregations wait till then,
 * and are given the documents that were on the page when they were seen.
 */
export class CompositeCollector implements Collector<TermsPartial> {
  private readonly tuples: FirstTuples;
  private readonly walk: PageWalk;
  /** A bit for each document, if there are sub-aggregations. */
  private readonly marks: Int32Array | undefined;
  private readonly scores: Float32Array | undefined;
  private batch!: Batch;

  constructor(
    private readonly sources: readonly OpenSource[],
    private readonly page: Page,
    private readonly scope: SegmentScope,
  ) {
    const { docCount } = scope.segment;
    const orders = sources.map(({ compare }, i) => new PartOrder(page.directions[i], compare));
    const floor = page.hasAfter ? Float64Array.from(sources.flatMap(({ after }) => after ?? [0, ABSENT])) : undefined;
    this.tuples = new FirstTuples(page.size, orders, scope);
    this.walk = new PageWalk(sources, orders, floor, this.tuples);
    this.marks = page.children.isEmpty ? undefined : allocate(scope, Int32Array, (docCount >> 5) + 1);
    this.scores = this.marks && page.needsScores ? allocate(scope, Float32Array, docCount) : undefined;
  }

  prepare(batch: Batch): number {
    this.batch = batch;
    return Math.max(1, this.walk.load(batch));
  }

  collect(rows: Rows): void {
    this.walk.visit(rows, this.count);
  }

  *finish(): Task<TermsPartial> {
    const { tuples, marks, scope } = this;
    tuples.trim();
    const { size, cells } = tuples.table;
    const children = marks && size > 0 ? yield* this.collectChildren(marks) : undefined;
    const keys = allocate(scope, Float64Array, size).map((_, tuple) => tuple);
    const owners = allocate(scope, Int32Array, size).fill(ROOT_OWNER);
    const glossary = yield* resolveTuples(size, cells, this.sources, scope);
    return { size, owners, keys, residuals: NO_DOUBLES, counts: tuples.counts, children, glossary };
  }

  private readonly count: TupleVisitor = (position) => {
    const { marks, scores, batch } = this;
    this.tuples.add();
    if (!marks) return;
    const doc = batch.docs[position];
    marks[doc >> 5] |= 1 << doc;
    if (scores) scores[doc] = batch.scores[position];
  };

  private *collectChildren(marks: Int32Array): Task<readonly unknown[]> {
    const { scope, walk, scores } = this;
    const { table } = this.tuples;
    const [spans, spanScores] = [new Spans(scope), new DoubleList(scope)];
    yield* inBlocks(scope.job, marks.length, (from, to) => {
      for (let at = from; at < to; at++) {
        for (let word = marks[at]; word !== 0; word &= word - 1) {
          const doc = 32 * at + 31 - Math.clz32(word & -word);
          spans.add(doc, doc + 1, ROOT_OWNER);
          if (scores) spanScores.push(scores[doc]);
        }
      }
    });

    const children = yield* this.page.children.collector(scope, table.size);
    const [positions, owners, childRows] = [new IntList(scope), new IntList(scope), new Rows()];
    childRows.ownerCount = table.size;
    const place: TupleVisitor = (position) => {
      const bucket = table.find();
      if (bucket < 0) return;
      positions.push(position);
      owners.push(bucket);
    };
    const placer: Collector<readonly unknown[]> = {
      prepare: (batch) => Math.max(1, walk.load(batch)) * (1 + children.prepare(batch, false)),
      collect(rows) {
        positions.length = owners.length = 0;
        walk.visit(rows, place);
        [childRows.count, childRows.positions, childRows.owners] = [owners.length, positions.values, owners.values];
        if (childRows.count > 0) children.collect(childRows);
      },
      finish: () => children.finish(),
    };
    yield* replaySpans(placer, spans, scope, scores && spanScores.values);
    return yield* placer.finish();
  }
}
