import { illegalArgument, unsupported } from '../../../common/errors.ts';
import type { RangeField } from '../../../index/mapping/field.ts';
import type { Task } from '../../../runtime/job.ts';
import type { TermDictionary } from '../../../segment/term-dictionary.ts';
import type { Batch } from '../../match/batch.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { Scope } from '../aggregator.ts';
import { VALUES_PER_STEP } from '../collect-spans.ts';
import { tooManyBuckets } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { ComputedReader } from '../values/computed-reader.ts';
import type { ValueReader } from '../values/value-reader.ts';
import { unsuitableField, type SourceOptions } from '../values/value-source.ts';

// A histogram of a range field counts a document in every bucket that one of its ranges touches.

/** Values that stand for the buckets that a range touches, one for each. */
export interface RangeWalk {
  /** What lies outside these is cut off. */
  readonly min: number;
  readonly max: number;
  /** The value that stands for an end's bucket. */
  valueOf(end: number): number;
  next(value: number): number;
}

/** The histogram's field, if it is a range field. */
export function rangeFieldOf({ field: name, missing, script }: SourceOptions, scope: Scope): RangeField | undefined {
  const fields = scope.contexts.flatMap(({ index }) => fieldIn(index, name) ?? []);
  const found = fields.find((field) => field.family === 'range');
  if (!found) return undefined;
  const isSuitable = (type: string): boolean =>
    scope.type === 'date_histogram' ? type === 'date_range' : type.endsWith('_range') && type !== 'ip_range';
  const other = fields.find(({ type, hasDocValues }) => !isSuitable(type) || !hasDocValues);
  if (other) throw unsuitableField(other, scope.type);
  if (missing !== undefined) throw illegalArgument(`Can't apply missing values on the range field [${name}]`);
  if (script) throw unsupported(`[script] on the range field [${name}]`);
  return found;
}

export function rangeReader(name: string, walk: RangeWalk, maxBuckets: number, scope: SegmentScope): Task<ValueReader> {
  return scope.job.once(() => {
    const field = fieldIn(scope.context.index, name) as RangeField | undefined;
    const [dictionary, ordinals] = [field && scope.segment.terms(field.name), scope.reader(name, undefined)];
    return field && dictionary ? new RangeReader(field, dictionary, ordinals, walk, maxBuckets, scope) : ordinals;
  });
}

class RangeReader extends ComputedReader {
  constructor(
    private readonly field: RangeField,
    private readonly dictionary: TermDictionary,
    private readonly ordinals: ValueReader,
    private readonly walk: RangeWalk,
    private readonly maxBuckets: number,
    scope: SegmentScope,
  ) {
    super(scope, { min: -Infinity, max: Infinity, isIntegral: false });
  }

  override load(batch: Batch): void {
    const { ordinals, dictionary } = this;
    ordinals.load(batch);
    const { values, starts } = ordinals;
    this.begin(batch.count);
    for (let at = 0; this.row < batch.count; this.endDocument()) {
      // A batch that has proved this heavy is not collected, but taken again in parts.
      if (batch.count * this.mostPerDoc > VALUES_PER_STEP) return;
      for (const end = starts ? starts[this.row + 1] : at + 1; at < end; at++)
        this.addRange(...this.field.endsOf(dictionary.textOf(values[at])));
    }
    this.end();
  }

  private addRange(low: number, high: number): void {
    const { walk, maxBuckets, count: before } = this;
    const [from, to] = [Math.max(low, walk.min), Math.min(high, walk.max)];
    const isBounded = Math.max(-from, to) <= Number.MAX_SAFE_INTEGER;
    if (isBounded && from <= Number.MAX_SAFE_INTEGER && to >= Number.MIN_SAFE_INTEGER) {
      const last = walk.valueOf(to);
      for (let value = walk.valueOf(from); value <= last && this.count - before <= maxBuckets; value = walk.next(value))
        this.add(value);
    }
    if (isBounded && this.count - before <= maxBuckets) return;
    this.mostPerDoc = Math.max(this.mostPerDoc, this.count - before);
    // It is no failure if a filter above leaves the document out.
    this.count = before;
    (this.failures ??= new Map()).set(this.row, tooManyBuckets(maxBuckets, maxBuckets + 1));
  }
}
