import { booleanType } from './fields/boolean.ts';
import { dateType } from './fields/date.ts';
import { doubleType, floatType, halfFloatType } from './fields/floating.ts';
import { byteType, intType, longType, shortType } from './fields/integer.ts';
import { keywordType } from './fields/keyword.ts';
import { scaledFloatType } from './fields/scaled-float.ts';
import { textType } from './fields/text.ts';
import { vectorType } from './fields/vector.ts';
import type { FieldType } from './options.ts';

export const FIELD_TYPES: ReadonlyMap<string, FieldType> = new Map<string, FieldType>([
  ['boolean', booleanType],
  ['byte', byteType],
  ['date', dateType],
  ['double', doubleType],
  ['float', floatType],
  ['half_float', halfFloatType],
  ['integer', intType],
  ['keyword', keywordType],
  ['long', longType],
  ['scaled_float', scaledFloatType],
  ['short', shortType],
  ['text', textType],
  ['vector', vectorType],
]);
