import { binaryType } from './fields/binary.ts';
import { booleanType } from './fields/boolean.ts';
import { completionType } from './fields/completion/completion.ts';
import { constantKeywordType } from './fields/constant-keyword.ts';
import { dateNanosType, dateType } from './fields/date.ts';
import { flatObjectType, flattenedType } from './fields/flattened.ts';
import { doubleType, floatType, halfFloatType } from './fields/floating.ts';
import { geoPointType } from './fields/geo/geo-point.ts';
import { byteType, intType, longType, shortType, unsignedLongType } from './fields/integer.ts';
import { ipType } from './fields/ip.ts';
import { keywordType, wildcardType } from './fields/keyword.ts';
import { matchOnlyTextType } from './fields/match-only-text.ts';
import {
  dateRangeType,
  doubleRangeType,
  floatRangeType,
  integerRangeType,
  ipRangeType,
  longRangeType,
} from './fields/range.ts';
import { rankFeaturesType, rankFeatureType } from './fields/rank-feature.ts';
import { scaledFloatType } from './fields/scaled-float.ts';
import { searchAsYouTypeType } from './fields/search-as-you-type.ts';
import { textType } from './fields/text.ts';
import { tokenCountType } from './fields/token-count.ts';
import { bpackKnnVectorType, bpackVectorType } from './fields/vector/bpack-vector.ts';
import { denseVectorType } from './fields/vector/dense-vector.ts';
import { knnVectorType } from './fields/vector/knn-vector.ts';
import { sparseVectorType } from './fields/vector/sparse-vector.ts';
import { vectorType } from './fields/vector/vector.ts';
import type { FieldType } from './options.ts';
import { semanticTextType } from './fields/semantic-text.ts';

export const FIELD_TYPES: ReadonlyMap<string, FieldType> = new Map<string, FieldType>([
  ['binary', binaryType],
  ['boolean', booleanType],
  ['bpack_knn_vector', bpackKnnVectorType],
  ['bpack_vector', bpackVectorType],
  ['byte', byteType],
  ['completion', completionType],
  ['constant_keyword', constantKeywordType],
  ['date', dateType],
  ['date_nanos', dateNanosType],
  ['date_range', dateRangeType],
  ['dense_vector', denseVectorType],
  ['double', doubleType],
  ['double_range', doubleRangeType],
  ['flat_object', flatObjectType],
  ['flattened', flattenedType],
  ['float', floatType],
  ['float_range', floatRangeType],
  ['geo_point', geoPointType],
  ['half_float', halfFloatType],
  ['integer', intType],
  ['integer_range', integerRangeType],
  ['ip', ipType],
  ['ip_range', ipRangeType],
  ['keyword', keywordType],
  ['knn_vector', knnVectorType],
  ['long', longType],
  ['long_range', longRangeType],
  ['match_only_text', matchOnlyTextType],
  ['rank_feature', rankFeatureType],
  ['rank_features', rankFeaturesType],
  ['scaled_float', scaledFloatType],
  ['search_as_you_type', searchAsYouTypeType],
  ['semantic_text', semanticTextType],
  ['short', shortType],
  ['sparse_vector', sparseVectorType],
  ['text', textType],
  ['token_count', tokenCountType],
  ['unsigned_long', unsignedLongType],
  ['vector', vectorType],
  ['wildcard', wildcardType],
]);
