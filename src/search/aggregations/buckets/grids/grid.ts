import { illegalArgument } from '../../../../common/errors.ts';
import type { Box } from '../../../../index/mapping/fields/geo/coordinates.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import type { Task } from '../../../../runtime/job.ts';
import { parseBox } from '../../../geo/geo-bounding-box.ts';
import type { Batch } from '../../../match/batch.ts';
import type { AggregationType, Aggregator, Collector, Scope } from '../../aggregator.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { ComputedReader } from '../../values/computed-reader.ts';
import { PointSource } from '../../values/point-source.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import { finishWithSource, type SourceOptions } from '../../values/value-source.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { MergedBuckets } from '../merged-buckets.ts';
import { readSize } from '../read-size.ts';
import { selectFirst } from '../select-first.ts';

/** A way to divide the earth. A cell is a key and a residual, and of two with equal counts the greater is shown first. */
export interface Grid {
  readonly usualPrecision: number;
  parsePrecision(value: JsonScalar): number;
  /** Keys are below this. Infinity where cells need their residuals too. */
  keyLimit(precision: number): number;
  addCell(lat: number, lon: number, precision: number, cells: Pick<ComputedReader, 'add'>): void;
  spell(key: number, residual: number, precision: number): string;
}

export interface Options extends SourceOptions {
  readonly precision: number;
  readonly size: number;
  readonly bounds: Box | undefined;
}

export function gridType(grid: Grid): AggregationType<Options> {
  return {
    takesChildren: true,

    parse(members) {
      const [precision, bounds] = [members.scalar('precision') ?? grid.usualPrecision, members.object('bounds')];
      // Every cell is counted, so this has nothing to change.
      readSize(members, 'shard_size');
      return {
        precision: members.within('precision', () => grid.parsePrecision(precision)),
        size: readSize(members, 'size') ?? 10_000,
        bounds: bounds && members.within('bounds', () => wholeBox(parseBox(bounds))),
        ...finishWithSource(members, ['script', 'value_type']),
      };
    },

    create: (options, scope) => new GridAggregator(grid, options, scope),
  };
}

export function wholeBox(box: Box): Box {
  if (Object.values(box).every(Number.isFinite)) return box;
  throw illegalArgument('[bounds] must have a top, a bottom, a left and a right');
}

class GridAggregator implements Aggregator<BucketsPartial> {
  readonly typeName: string;
  private readonly source: PointSource;
  private readonly merged: MergedBuckets;

  constructor(
    private readonly grid: Grid,
    private readonly options: Options,
    private readonly scope: Scope,
  ) {
    this.typeName = scope.type;
    this.source = new PointSource(options, scope);
    this.merged = new MergedBuckets(scope, options.size > scope.maxBuckets, false);
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const reader = new CellReader(this.grid, this.options, yield* this.source.reader(scope), scope);
    const resolve = (partial: BucketsPartial): Task<BucketsPartial> => scope.job.once(() => partial);
    return yield* this.merged.collector({ reader, isExact: true, resolve }, scope, ownerLimit);
  }

  absorb(partial: BucketsPartial, owners: Int32Array): Task<void> {
    return this.merged.absorb(partial, owners);
  }

  export(): BucketsPartial {
    return this.merged.export();
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged, grid, options } = this;
    const { table } = merged;
    const { values: buckets, length: count } = yield* merged.list(owner, 1);
    const shown = Math.min(count, options.size);
    out.countBuckets(shown);
    const compare = (a: number, b: number): number =>
      merged.countOf(b) - merged.countOf(a) ||
      table.keys[b] - table.keys[a] ||
      table.residualOf(b) - table.residualOf(a);
    yield* selectFirst(buckets, count, shown, compare, this.scope.job);
    const keyOf = (bucket: number): string =>
      `"${grid.spell(table.keys[bucket], table.residualOf(bucket), options.precision)}"`;
    yield* merged.renderList(buckets, shown, keyOf, out);
  }
}

/** The cells of each document's points. */
class CellReader extends ComputedReader {
  constructor(
    private readonly grid: Grid,
    private readonly options: Options,
    private readonly points: ValueReader,
    scope: SegmentScope,
  ) {
    super(scope, { min: 0, max: grid.keyLimit(options.precision) - 1, isIntegral: true });
  }

  override load(batch: Batch): void {
    const { grid, points } = this;
    const { precision, bounds } = this.options;
    points.load(batch);
    const { values: lats, residuals: lons, starts } = points;
    this.begin(batch.count);
    for (let at = 0; this.row < batch.count; this.endDocument()) {
      for (const end = starts ? starts[this.row + 1] : at + 1; at < end; at++) {
        const lon = lons ? lons[at] : 0;
        if (!bounds || isInside(bounds, lats[at], lon)) grid.addCell(lats[at], lon, precision, this);
      }
    }
    this.end();
  }
}

export function isInside({ top, bottom, left, right }: Box, lat: number, lon: number): boolean {
  return lat >= bottom && lat <= top && (left <= right ? lon >= left && lon <= right : lon >= left || lon <= right);
}
