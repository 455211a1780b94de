// The functions that a script which scores may call by their names alone.
import { parseDuration } from '../../common/units.ts';
import { paid } from '../runtime/run.ts';
import type { ScriptDocument } from './document-values.ts';
import type { GeoPoint } from './documents.ts';
import { methodsOf, tableOf, type ClassDefinition, type MethodTable } from './java-class.ts';
import type { DateTime } from './time/date-time.ts';
import { vectorHelpers } from './vectors.ts';

/** Each is 1 at no distance, and `decay` at a distance of one scale. */
export const DECAY_CURVES: Readonly<Record<string, (scales: number, decay: number) => number>> = {
  gauss: (scales, decay) => Math.exp(Math.log(decay) * scales * scales),
  exp: (scales, decay) => Math.exp(Math.log(decay) * scales),
  linear: (scales, decay) => Math.max(0, 1 - scales * (1 - decay)),
};

export function sigmoid(value: number, pivot: number, power: number): number {
  return value ** power / (pivot ** power + value ** power);
}

export function scoreHelperClasses(): ClassDefinition[] {
  return [{ name: 'org.opensearch.script.ScoreScript', methods: scoreHelpers() }];
}

function scoreHelpers(): MethodTable {
  const lengthOf = (duration: string): number => parseDuration(paid(duration), 'decay');
  const decays = tableOf({ Gauss: 'gauss', Exp: 'exp', Linear: 'linear' }, (name, curve) => {
    const at = (distance: number, scale: number, offset: number, decay: number): number =>
      DECAY_CURVES[curve](Math.max(0, Math.abs(distance) - offset) / scale, decay);
    type Decay<Given, Of> = (
      doc: ScriptDocument,
      origin: Given,
      scale: Given,
      offset: Given,
      decay: number,
      value: Of,
    ) => number;
    const ofNumber: Decay<number, number> = (_, origin, scale, offset, decay, value) =>
      at(value - origin, scale, offset, decay);
    const ofDate: Decay<string, DateTime> = (doc, origin, scale, offset, decay, { epochMillis }) =>
      at(epochMillis - doc.parseDate(paid(origin)), lengthOf(scale), lengthOf(offset), decay);
    const ofPoint: Decay<string, GeoPoint> = (doc, origin, scale, offset, decay, point) =>
      at(point.distanceTo(paid(origin)), doc.parseDistance(paid(scale)), doc.parseDistance(paid(offset)), decay);
    return {
      [`double decayNumeric${name}(double,double,double,double,double)`]: ofNumber,
      [`double decayDate${name}(String,String,String,double,ZonedDateTime)`]: ofDate,
      [`double decayGeo${name}(String,String,String,double,GeoPoint)`]: ofPoint,
    };
  });
  return {
    ...decays,
    ...vectorHelpers(),
    ...methodsOf<ScriptDocument>()({
      'double saturation(double,double)': (_, value, pivot) => value / (pivot + value),
      'double sigmoid(double,double,double)': (_, value, pivot, power) => sigmoid(value, pivot, power),
      'double randomScore(int)': (doc, seed) => doc.randomScore(seed),
      'double randomScore(int,String)': (doc, seed, field) => doc.randomScore(seed, field),
      'int termFreq(String,String)': (doc, field, term) => doc.termFrequency(field, paid(term)),
      'long totalTermFreq(String,String)': (doc, field, term) => BigInt(doc.occurrences(paid(field), paid(term))),
      'long sumTotalTermFreq(String)': (doc, field) => BigInt(doc.occurrences(paid(field))),
    }),
  };
}
