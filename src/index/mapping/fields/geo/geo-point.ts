import { illegalArgument } from '../../../../common/errors.ts';
import { javaDouble, jsonDouble } from '../../../../json/java-number.ts';
import type { Json, JsonOutput } from '../../../../json/value.ts';
import type { GeoField } from '../../field.ts';
import {
  COLUMN_OPTIONS,
  defineFieldType,
  flag,
  IGNORE_MALFORMED,
  kept,
  updatable,
  type Option,
} from '../../options.ts';
import { ignoresMalformed, noteIgnored, unlessMalformed } from '../ignore-malformed.ts';
import { scannedJson } from '../scanned-json.ts';
import { encodeLat, encodeLon, isOnEarth, wrapPoint, type GeoPoint } from './coordinates.ts';
import { listPoints, parsePoint } from './parse-point.ts';

const NULL_POINT: Option<{ lat: number; lon: number } | undefined> = {
  default: undefined,
  updatable: true,
  parse: (json) => (json === null ? undefined : parsePoint(json)),
};

export const STORED_POINT_FORMAT = 'lat_lon';

const POINT_FORMATS: ReadonlyMap<string, (point: GeoPoint) => JsonOutput> = new Map([
  ['geojson', ({ lat, lon }: GeoPoint): JsonOutput => ({ type: 'Point', coordinates: [lon, lat].map(jsonDouble) })],
  ['wkt', ({ lat, lon }) => `POINT (${javaDouble(lon)} ${javaDouble(lat)})`],
  [STORED_POINT_FORMAT, spellPoint],
]);

export function spellPoint({ lat, lon }: GeoPoint): string {
  return `${javaDouble(lat)}, ${javaDouble(lon)}`;
}

export const geoPointType = defineFieldType({
  options: {
    ...COLUMN_OPTIONS,
    null_value: NULL_POINT,
    ignore_malformed: IGNORE_MALFORMED,
    ignore_z_value: kept(updatable(flag(true))),
  },

  create(name, options, settings): GeoField {
    const isLenient = ignoresMalformed(options, settings);
    const reading = { ignoresAltitude: options.ignore_z_value };

    function onEarth(point: GeoPoint): GeoPoint {
      if (isOnEarth(point)) return point;
      if (isLenient && Number.isFinite(point.lat + point.lon)) return wrapPoint(point);
      const [what, value] = Math.abs(point.lat) <= 90 ? ['longitude', point.lon] : ['latitude', point.lat];
      throw illegalArgument(`illegal ${what} value [${javaDouble(value)}] for ${name}`);
    }

    const nullPoint = options.null_value && onEarth(options.null_value);

    function pointsOf(json: Json, onMalformed?: () => void): GeoPoint[] {
      return listPoints(json).flatMap((item) => {
        if (item === null) return nullPoint ?? [];
        const point = unlessMalformed(isLenient, () => onEarth(parsePoint(item, reading)));
        if (!point) onMalformed?.();
        return point ?? [];
      });
    }

    return {
      family: 'geo',
      name,
      type: 'geo_point',
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      readsStructures: true,

      show(value, format = 'geojson') {
        const spell = POINT_FORMATS.get(format);
        if (!spell) throw illegalArgument(`Unrecognized geometry format [${format}].`);
        return pointsOf(value).map(spell);
      },

      index(scanner, token, sink) {
        for (const { lat, lon } of pointsOf(scannedJson(scanner, token), () => noteIgnored(name, sink)))
          sink.addNumber(name, encodeLat(lat), encodeLon(lon));
      },
    };
  },
});
