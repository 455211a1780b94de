import { illegalArgument } from '../../../common/errors.ts';
import { jsonFloat } from '../../../json/java-number.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonScalar } from '../../../json/value.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { DocumentSink, FeatureField } from '../field.ts';
import { COMMON_OPTIONS, defineFieldType, flag } from '../options.ts';
import { KEY_END } from './flattened.ts';
import { checkTermLength } from './keyword.ts';
import { scannedJson } from './scanned-json.ts';

const OPTIONS = { meta: COMMON_OPTIONS.meta, positive_score_impact: flag(true) };

/** As in Lucene, a feature keeps the 16 bits of a float that follow its sign. */
const DROPPED_BITS = 15;
const LEAST_NORMAL_FLOAT = 2 ** -126;
const view = new DataView(new ArrayBuffer(4));

export function featureOfCode(code: number): number {
  view.setUint32(0, code << DROPPED_BITS);
  return view.getFloat32(0);
}

export const rankFeatureType = defineFieldType({
  options: OPTIONS,

  create(name, options): FeatureField {
    const field = featureField(name, 'rank_feature', '', options.positive_score_impact);
    return {
      ...field,
      show: (value) => (isJsonScalar(value) ? [jsonFloat(toDouble(value))] : []),
      index: (scanner, token, sink) => addFeature(field, scannedJson(scanner, token), sink),
    };
  },
});

export const rankFeaturesType = defineFieldType({
  options: OPTIONS,

  create(name, options): FeatureField {
    const child = (key: string): FeatureField =>
      featureField(name, 'rank_feature', key + KEY_END, options.positive_score_impact);
    return {
      ...featureField(name, 'rank_features', '', options.positive_score_impact),
      searchable: false,
      child,
      show: (value) => (value === null ? [] : [value].flat()),
      index(scanner, token, sink) {
        for (const json of [scannedJson(scanner, token)].flat()) {
          if (json === null) continue;
          if (!isJsonObject(json)) throw illegalArgument('[rank_features] fields must be json objects');
          for (const [key, value] of Object.entries(json)) {
            if (key.includes(KEY_END)) throw illegalArgument('The name of a feature cannot contain \\0');
            addFeature(child(key), value, sink);
          }
        }
      },
    };
  },
});

function featureField(name: string, type: string, termPrefix: string, isPositive: boolean): FeatureField {
  const common = { searchable: true, hasDocValues: false, readsStructures: true, index: () => undefined };
  return { ...common, family: 'feature', name, type, termPrefix, isPositive };
}

function addFeature(field: FeatureField, json: Json, sink: DocumentSink): void {
  const [value = null, ...more] = [json].flat();
  if (more.length > 0 || (typeof value === 'object' && value !== null))
    throw illegalArgument(
      `[rank_feature] fields do not support indexing multiple values for the same field [${field.name}]`,
    );
  if (value === null) return;
  const term = Buffer.from(field.termPrefix + codeOf(value, field.isPositive).toString(16).padStart(4, '0'));
  checkTermLength(field.name, term.length);
  sink.addKeyword(field.name, term, 0, term.length);
}

function codeOf(value: JsonScalar, isPositive: boolean): number {
  const given = Math.fround(toDouble(value));
  const feature = isPositive ? given : Math.fround(1 / given);
  if (!(feature >= LEAST_NORMAL_FLOAT && feature < Infinity))
    throw illegalArgument(`featureValue must be a positive normal float, got: ${value}`);
  view.setFloat32(0, feature);
  return view.getUint32(0) >>> DROPPED_BITS;
}
