import { illegalArgument } from '../../../common/errors.ts';
import { LAT_STEP, LON_STEP, type GeoPoint } from '../../../index/mapping/fields/geo/coordinates.ts';
import { parsePoint } from '../../../index/mapping/fields/geo/parse-point.ts';
import type { Task } from '../../../runtime/job.ts';
import { validPoint } from '../../geo/geo-query.ts';
import type { Batch } from '../../match/batch.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { ComputedReader } from './computed-reader.ts';
import type { ValueReader } from './value-reader.ts';
import { unsuitableField, type SourceOptions } from './value-source.ts';

/** A field that is read as points: values are latitudes and residuals are longitudes, both in degrees. */
export class PointSource {
  private readonly name: string;
  private readonly standIn: GeoPoint | undefined;

  constructor({ field: name, missing, script }: SourceOptions, { contexts, type }: Scope) {
    if (script) throw illegalArgument('value source of type [geopoint] is not supported by scripts');
    for (const field of contexts.flatMap(({ index }) => fieldIn(index, name) ?? [])) {
      if (field.family !== 'geo') throw unsuitableField(field, type);
      if (!field.hasDocValues) throw illegalArgument(`Can't aggregate on [${name}], since it has no doc values.`);
    }
    this.name = name;
    this.standIn = missing === undefined ? undefined : validPoint(parsePoint(String(missing)), 'strict');
  }

  /** As with any reader, there may be no residuals where all are 0. */
  reader(scope: SegmentScope): Task<ValueReader> {
    return scope.job.once(() => new PointReader(scope.reader(this.name, undefined), this.standIn, scope));
  }
}

class PointReader extends ComputedReader {
  constructor(
    private readonly stored: ValueReader,
    private readonly point: GeoPoint | undefined,
    scope: SegmentScope,
  ) {
    super(scope, { min: -90, max: 90, isIntegral: false });
  }

  override load(batch: Batch): void {
    const { stored, point } = this;
    stored.load(batch);
    const { values, residuals, starts } = stored;
    this.begin(batch.count);
    for (let row = 0, at = 0; row < batch.count; row++) {
      const end = starts ? starts[row + 1] : row + 1;
      if (at === end && point) this.add(point.lat, point.lon);
      for (; at < end; at++) this.add(values[at] * LAT_STEP, residuals ? residuals[at] * LON_STEP : 0);
      this.endDocument();
    }
    this.end();
  }
}
