import { ApiError, illegalArgument } from '../../../../common/errors.ts';
import { jsonDouble } from '../../../../json/java-number.ts';
import { quote } from '../../../../json/stringify.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import { toDouble, toLongValue } from '../../../../request/scalars.ts';
import { createRounding } from '../../../../time/rounding.ts';
import { parseTimeZone } from '../../../../time/time-zone.ts';
import type { Batch } from '../../../match/batch.ts';
import { EvenBins, type Bins } from '../../buckets/bins.ts';
import {
  binsOf,
  parseInterval,
  parseOffset,
  readInterval,
  readZoneId,
  type IntervalOption,
} from '../../histograms/date-histogram.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import { castToLong, NumberSource } from '../../values/value-source.ts';
import { MappedReader } from './mapped-reader.ts';
import type { SourceType } from './source-type.ts';

export const histogramSource: SourceType<number> = {
  parse(members) {
    const interval = members.double('interval') ?? NaN;
    if (interval > 0 && interval < Infinity) return interval;
    throw illegalArgument('[interval] must be greater than 0 for [histogram] source');
  },

  create(interval, options, after, scope) {
    const source = new NumberSource(options, scope);
    const bins = new EvenBins(interval, 0, false);
    const { format } = source;
    const parse = (value: JsonScalar): number => (format ? source.parse(value) : toDouble(value));
    const last = after === undefined ? undefined : ([parse(after) + 0, 0] as const);
    return {
      json: (start) => (format ? quote(format(start)) : jsonDouble(start).text),

      *open(segment) {
        return { reader: new StartReader(yield* source.reader(segment), bins, segment), after: last };
      },
    };
  },
};

interface DateOptions {
  readonly interval: IntervalOption | undefined;
  readonly offset: number;
  readonly zoneId: string;
  readonly format: string | undefined;
}

export const dateHistogramSource: SourceType<DateOptions> = {
  parse(members) {
    const offset = members.scalar('offset') ?? 0;
    return {
      interval: readInterval(members),
      offset: members.within('offset', () => parseOffset(offset)),
      zoneId: readZoneId(members),
      format: members.string('format'),
    };
  },

  create({ interval, offset, zoneId, format }, options, after, scope) {
    const zone = parseTimeZone(zoneId);
    const source = new NumberSource({ ...options, format }, scope, 'date', zone);
    const rounding = createRounding(parseInterval(interval), zone, offset);
    const spell = format === undefined ? undefined : source.format;
    const parse = (value: JsonScalar): number => {
      if (!spell) return Number(toLongValue(value));
      if (!String(value).startsWith('now')) return source.parse(value);
      const cause = illegalArgument('now() is not supported in [after] key');
      throw new ApiError('parse_exception', 'could not read the current timestamp', { cause });
    };
    const last = after === undefined ? undefined : ([parse(after) + 0, 0] as const);
    return {
      json: (start) => (spell ? quote(spell(start)) : String(castToLong(start))),

      *open(segment) {
        const values = yield* source.reader(segment, true);
        return { reader: new StartReader(values, yield* binsOf(rounding, values, segment), segment), after: last };
      },
    };
  },
};

/** Gives the start of each value's bin. */
class StartReader extends MappedReader {
  constructor(
    input: ValueReader,
    private readonly bins: Bins,
    scope: SegmentScope,
  ) {
    super(input, scope);
  }

  override peek(batch: Batch): boolean {
    const { input, bins } = this;
    if (!input.peek(batch)) return false;
    this.windowMin = bins.startOf(bins.keyOf(input.windowMin));
    this.windowMax = bins.startOf(bins.keyOf(input.windowMax));
    return true;
  }

  protected map(value: number): void {
    this.add(this.bins.startOf(this.bins.keyOf(value)));
  }
}
