import { illegalArgument } from '../../../../common/errors.ts';
import type { Batch } from '../../../match/batch.ts';
import type { Rows } from '../../values/rows.ts';
import { ABSENT } from '../tuples/merged-tuples.ts';
import type { FirstTuples } from './first-tuples.ts';
import type { OpenSource, PartOrder } from './source-type.ts';

const MOST_STEPS_PER_DOCUMENT = 1_000_000;

/** Is told of a document's tuple, which is in the probe of the page's table. */
export type TupleVisitor = (position: number) => void;

/**
 * Goes through the combinations of documents' keys that lie after `floor` and not after the page's ceiling.
 * As in OpenSearch, a document with two numbers that have one key is in its bucket twice.
 */
export class PageWalk {
  private isOffPage = false;
  private steps = 0;

  constructor(
    private readonly sources: readonly OpenSource[],
    private readonly orders: readonly PartOrder[],
    private readonly floor: Float64Array | undefined,
    private readonly page: FirstTuples,
  ) {}

  /** A repeatable step. Returns the most combinations that a document can have. */
  load(batch: Batch): number {
    const [{ reader: first }] = this.sources;
    this.isOffPage = first.peek(batch) && this.liesOffPage(first.windowMin, first.windowMax);
    if (this.isOffPage) return 0;
    let combinations = 1;
    for (const { reader } of this.sources) {
      reader.load(batch);
      combinations *= reader.mostPerDoc;
    }
    return combinations;
  }

  visit(rows: Rows, visit: TupleVisitor): void {
    if (this.isOffPage) return;
    const { floor, page } = this;
    const { count, positions } = rows;
    for (const { reader } of this.sources) reader.check(rows);
    for (let row = 0; row < count; row++) {
      this.steps = 0;
      this.walk(0, positions ? positions[row] : row, floor !== undefined, page.ceiling !== undefined, visit);
    }
  }

  /** Whether no key with a first part from `min` to `max` can be on the page. */
  private liesOffPage(min: number, max: number): boolean {
    const [order] = this.orders;
    const isBeyond = (bound: Float64Array | undefined, side: number): boolean =>
      bound !== undefined && [min, max].every((key) => side * order.compare(key, 0, bound, 0) > 0);
    return isBeyond(this.floor, -1) || isBeyond(this.page.ceiling, 1);
  }

  /** `onFloor` and `onCeiling` say whether the parts before this one equal those of the bounds. */
  private walk(part: number, position: number, onFloor: boolean, onCeiling: boolean, visit: TupleVisitor): void {
    const { floor, page } = this;
    const { reader, isExact, leftOut } = this.sources[part];
    const order = this.orders[part];
    const { values, starts } = reader;
    const residuals = isExact ? reader.residuals : undefined;
    const start = starts ? starts[position] : position;
    const end = starts ? starts[position + 1] : position + 1;
    const isAbsent = start === end;
    for (let at = start; at < end || (at === start && order.takesAbsent); at++) {
      const key = isAbsent ? 0 : values[at];
      const residual = isAbsent ? ABSENT : residuals ? residuals[at] : 0;
      if (at > start && ++this.steps > MOST_STEPS_PER_DOCUMENT) throw tooManyCombinations();
      if (key === leftOut) continue;
      const toCeiling = onCeiling && page.ceiling ? order.compare(key, residual, page.ceiling, 2 * part) : -1;
      if (toCeiling > 0) continue;
      const toFloor = onFloor && floor ? order.compare(key, residual, floor, 2 * part) : 1;
      if (toFloor < 0) continue;
      page.table.probe[2 * part] = key;
      page.table.probe[2 * part + 1] = residual;
      if (part + 1 < this.sources.length) this.walk(part + 1, position, toFloor === 0, toCeiling === 0, visit);
      else if (toFloor > 0) visit(position);
    }
  }
}

function tooManyCombinations(): Error {
  return illegalArgument(
    `A document has more than [${MOST_STEPS_PER_DOCUMENT}] combinations of the values of a [composite] aggregation's sources`,
  );
}
