// What scripts see of a document in an index. Searches supply the values.
import { javaDouble } from '../../json/java-number.ts';
import { arrayOf } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import type { DocValues } from './document-values.ts';
import { paid } from '../runtime/run.ts';
import { Double, JavaObject, type Value } from '../values.ts';
import { methodsOf, type ClassDefinition } from './java-class.ts';
import { bytesOf } from './strings.ts';
import { vectorMethods } from './vectors.ts';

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
  ];
}
