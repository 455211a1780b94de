import { illegalArgument } from '../../common/errors.ts';
import { readJson } from '../../json/parse.ts';
import { Token, type JsonScanner } from '../../json/scanner.ts';
import { MAX_DIMENSION, notAVector } from './fields/vector/values.ts';
import type { VectorField } from './fields/vector/vector-field.ts';
import { mappingError } from './options.ts';
import type { Schema } from './schema.ts';
import type { FieldMapping, ObjectMapping, PropertyMapping } from './tree.ts';

const FEWEST_DIMENSIONS = 128;

/** Consumes an array. Its length, if it has as many numbers as embeddings do, and they are not all integers. */
export function embeddingLength(scanner: JsonScanner): number | undefined {
  let [count, areNumbers, areIntegers] = [0, true, true];
  for (let more = scanner.firstElement(); more; more = scanner.nextElement(), count++) {
    areNumbers &&= scanner.peek() === Token.Number;
    scanner.skipValue();
    areIntegers &&= scanner.integral;
  }
  return areNumbers && !areIntegers && count >= FEWEST_DIMENSIONS && count <= MAX_DIMENSION ? count : undefined;
}

/** Consumes the value of a field that has no dimension yet. Returns its mapping with that of the value, unless null. */
export function withFirstDimension(schema: Schema, field: VectorField, scanner: JsonScanner): FieldMapping | undefined {
  const { name, element, lists } = field;
  const value = readJson(scanner);
  if (value === null) return undefined;
  if (lists)
    throw illegalArgument(
      `Field [${name}] comes from a dynamic template, which must state the [dimension] of its dictionary`,
    );
  let count = Array.isArray(value) ? value.length : 0;
  if (typeof value === 'string')
    count = element === 'float' ? Buffer.byteLength(value, 'base64') >> 2 : value.length >> 1;
  if (count === 0) throw mappingError(`failed to parse field [${name}] of type [${field.type}]`, notAVector(name));
  const mapping = name
    .split('.')
    .reduce<PropertyMapping>(
      (parent, part) => (parent as ObjectMapping).properties.get(part) as PropertyMapping,
      schema.mapping,
    ) as FieldMapping;
  return { ...mapping, options: { ...mapping.options, dims: element === 'bit' ? 8 * count : count } };
}
