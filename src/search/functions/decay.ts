import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Json, JsonScalar } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { DECAY_CURVES } from '../../script/library/score-helpers.ts';
import { measureFrom } from '../geo/measure.ts';
import { ofValues } from './document-values.ts';
import type { ScoreFunctionType } from './score-function.ts';

const sum = (distances: readonly number[]): number => distances.reduce((total, each) => total + each);

/** What the ascending distances of several values count as. */
const MODES: Readonly<Record<string, (distances: readonly number[]) => number>> = {
  min: (distances) => distances[0],
  max: (distances) => distances[distances.length - 1],
  sum,
  avg: (distances) => sum(distances) / distances.length,
  median: (distances) => (distances[(distances.length - 1) >> 1] + distances[distances.length >> 1]) / 2,
};

interface Options {
  readonly curve: string;
  readonly field: string;
  readonly mode: string;
  readonly origin: Json | undefined;
  readonly scale: JsonScalar | undefined;
  readonly offset: JsonScalar | undefined;
  readonly decay: number;
}

export const decayFunction: ScoreFunctionType<Options> = {
  parse(body, curve) {
    const outer = new Members(body, curve);
    const mode = outer.choice('multi_value_mode', Object.keys(MODES)) ?? 'min';
    const [field] = outer.remaining();
    if (field === undefined) throw outer.error('needs a field and its parameters');
    const members = new Members(outer.object(field) ?? {}, curve, 'parse_exception');
    const [origin, scale, offset] = [members.any('origin'), members.scalar('scale'), members.scalar('offset')];
    const decay = members.double('decay') ?? 0.5;
    members.finish();
    outer.finish();
    return { curve, field, mode, origin, scale, offset, decay };
  },

  bind(options, context) {
    const { curve, mode, decay } = options;
    const field = context.index.schema.field(options.field);
    if (field?.family !== 'geo' && (field?.family !== 'number' || field.type === 'boolean'))
      throw new ApiError('parsing_exception', `field [${options.field}] is not mapped as a number, a date or a point`);
    if (!field.hasDocValues) throw illegalArgument(`Field [${field.name}] of type [${field.type}] has no doc values`);
    if (options.scale === undefined || (options.origin === undefined && !(field.family === 'number' && field.isDate)))
      throw new ApiError('parse_exception', `[${curve}] needs a [scale], and for all but dates an [origin]`);
    const measure = measureFrom(options.origin ?? 'now', field, context.now);
    const scale = measure.lengthOf(options.scale);
    const offset = options.offset === undefined ? 0 : measure.lengthOf(options.offset);
    if (!(scale > 0 && offset >= 0 && decay > 0 && decay < 1))
      throw illegalArgument(`[${curve}] needs a scale above 0, an offset of 0 or more, and a decay between 0 and 1`);

    const atDistance = DECAY_CURVES[curve];
    return ofValues(field.name, context.job, (values, from, to, residuals) => {
      const distanceAt = (at: number): number =>
        Math.max(0, measure.distanceTo(values[at], residuals ? residuals[at] : 0) - offset);
      if (to - from <= 1) return from === to ? 1 : atDistance(distanceAt(from) / scale, decay);
      const distances = Array.from({ length: to - from }, (_, i) => distanceAt(from + i)).sort((a, b) => a - b);
      return atDistance(MODES[mode](distances) / scale, decay);
    });
  },
};
