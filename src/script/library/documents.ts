// What scripts see of a document in an index. Searches supply the values.
import { parseDuration } from '../../common/units.ts';
import { javaDouble } from '../../json/java-number.ts';
import { arrayOf } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import type { DocValues, ScriptDocument } from './document-values.ts';
import { vectorHelpers, vectorMethods } from './vectors.ts';
import { paid } from '../runtime/run.ts';
import { Double, JavaObject, type Value } from '../values.ts';
import { methodsOf, tableOf, type ClassDefinition, type MethodTable } from './java-class.ts';
import { bytesOf } from './strings.ts';
import type { DateTime } from './time/date-time.ts';

declare module './java-class.ts' {
  interface NativeTypes {
    GeoPoint: GeoPoint;
  }
}

export abstract class GeoPoint extends JavaObject {
  constructor(
    readonly lat: number,
    readonly lon: number,
  ) {
    super();
  }

  /** These are in metres. */
  abstract arcDistance(lat: number, lon: number): number;
  abstract planeDistance(lat: number, lon: number): number;
  /** To a point in any form that a text can have. */
  abstract distanceTo(point: string): number;

  get className(): string {
    return 'org.opensearch.common.geo.GeoPoint';
  }

  toString(): string {
    return `${javaDouble(this.lat)}, ${javaDouble(this.lon)}`;
  }

  override identity(): Value {
    return this.toString();
  }

  override asJson(): Value {
    return new Map([
      ['lat', new Double(this.lat)],
      ['lon', new Double(this.lon)],
    ]);
  }
}

export class BytesRef extends JavaObject {
  constructor(readonly bytes: Buffer) {
    super();
  }

  get className(): string {
    return 'org.apache.lucene.util.BytesRef';
  }

  toString(): string {
    return `[${Array.from(this.bytes, (byte) => byte.toString(16)).join(' ')}]`;
  }

  override identity(): Value {
    return this.bytes.toString('base64');
  }

  override asJson(): Value {
    return this.identity();
  }
}

function pointAt(values: DocValues, index = 0): GeoPoint {
  const point = values.valueAt(index);
  if (point instanceof GeoPoint) return point;
  throw thrown('IllegalArgumentException', 'the field is not a geo_point');
}

function coordinatesOf(values: DocValues, coordinate: 'lat' | 'lon'): Value {
  return arrayOf(
    'double',
    values.map((_, i) => new Double(pointAt(values, i)[coordinate])),
  );
}

export function documentClasses(): ClassDefinition[] {
  return [
    {
      name: 'org.opensearch.index.fielddata.ScriptDocValues',
      parents: ['List'],
      methods: {
        ...vectorMethods(),
        ...methodsOf<DocValues>()({
          'def getValue()': (self) => self.valueAt(0),
          'def get(int)': (self, index) => self.valueAt(index),
          'double getLat()': (self) => pointAt(self).lat,
          'double getLon()': (self) => pointAt(self).lon,
          'def getLats()': (self) => coordinatesOf(self, 'lat'),
          'def getLons()': (self) => coordinatesOf(self, 'lon'),
          'double arcDistance(double,double)': (self, lat, lon) => pointAt(self).arcDistance(lat, lon),
          'double planeDistance(double,double)': (self, lat, lon) => pointAt(self).planeDistance(lat, lon),
          'double geohashDistance(String)': (self, hash) => pointAt(self).distanceTo(paid(hash)),
          'double arcDistanceWithDefault(double,double,double)': (self, lat, lon, fallback) =>
            self.length === 0 ? fallback : pointAt(self).arcDistance(lat, lon),
          'double planeDistanceWithDefault(double,double,double)': (self, lat, lon, fallback) =>
            self.length === 0 ? fallback : pointAt(self).planeDistance(lat, lon),
          'double geohashDistanceWithDefault(String,double)': (self, hash, fallback) =>
            self.length === 0 ? fallback : pointAt(self).distanceTo(paid(hash)),
        }),
      },
    },
    {
      name: 'org.opensearch.common.geo.GeoPoint',
      methods: methodsOf<GeoPoint>()({ 'double getLat()': ({ lat }) => lat, 'double getLon()': ({ lon }) => lon }),
    },
    {
      name: 'org.apache.lucene.util.BytesRef',
      methods: methodsOf<BytesRef>()({
        'byte[] getBytes()': ({ bytes }) => bytesOf(bytes),
        'int getOffset()': () => 0,
        'int getLength()': ({ bytes }) => bytes.length,
        'String utf8ToString()': ({ bytes }) => paid(bytes.toString()),
      }),
    },
    { name: 'org.opensearch.script.ScoreScript', methods: scoreHelpers() },
  ];
}

/** Each is 1 at no distance, and `decay` at a distance of one scale. */
export const DECAY_CURVES: Readonly<Record<string, (scales: number, decay: number) => number>> = {
  gauss: (scales, decay) => Math.exp(Math.log(decay) * scales * scales),
  exp: (scales, decay) => Math.exp(Math.log(decay) * scales),
  linear: (scales, decay) => Math.max(0, 1 - scales * (1 - decay)),
};

export function sigmoid(value: number, pivot: number, power: number): number {
  return value ** power / (pivot ** power + value ** power);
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
