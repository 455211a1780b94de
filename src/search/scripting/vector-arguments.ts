import { illegalArgument } from '../../common/errors.ts';
import {
  componentsOf,
  notAVector,
  type Metric,
  type Spelling,
  type VectorSpace,
} from '../../index/mapping/fields/vector/values.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { numberOf, type Value } from '../../script/values.ts';

/** What a script measures: a field under a metric of the script's choice, and a query. */
export interface Comparison {
  readonly space: VectorSpace;
  readonly vector: Float32Array;
}

export function comparisonOf(
  schema: Schema,
  name: string,
  wanted: Metric,
  query: Value,
  spelling: Spelling,
): Comparison {
  const field = schema.field(name);
  if (!field) throw illegalArgument(`No field found for [${name}] in mapping`);
  if (field.family !== 'vector')
    throw illegalArgument(`Field [${name}] of type [${field.type}] does not hold dense vectors`);
  const { dimension, element } = field;
  // Between bits, the sum of the differences and that of their squares both count the bits that differ.
  const metric = element === 'bit' && (wanted === 'manhattan' || wanted === 'euclidean') ? 'hamming' : wanted;
  if (metric === 'hamming' ? element === 'float' : element === 'bit')
    throw illegalArgument(`The metric [${wanted}] does not apply to the ${element} vectors of field [${name}]`);
  const space = { name: field.name, dimension, element, metric };
  if (typeof query === 'string') return { space, vector: componentsOf(query, space, spelling) };
  const given = Array.isArray(query) ? query.map(numberOf) : [undefined];
  if (given.includes(undefined)) throw notAVector(name);
  // Bytes may be compared with any floats.
  const asGiven = metric === 'hamming' ? space : { ...space, element: 'float' as const };
  return { space, vector: componentsOf(Float32Array.from(given), asGiven, spelling) };
}
