import { illegalArgument } from '../../common/errors.ts';
import { deepCopy, numberOf, textOf, type Value } from '../../script/values.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';

export const sort: ProcessorType = (options) => {
  const input = new FieldInput(options.requiredString('field'), false, 'sort');
  const target = options.string('target_field') ?? input.name;
  const order = options.string('order') ?? 'asc';
  if (order !== 'asc' && order !== 'desc')
    throw options.error('order', `Sort direction [${order}] not recognized. Valid values are: [asc, desc]`);
  const sign = order === 'asc' ? 1 : -1;
  return (doc) => {
    const sorted = deepCopy(input.list(doc) ?? []).sort((a, b) => sign * compare(a, b));
    doc.set(target, sorted);
  };
};

/** Unlike Java's, it orders numbers of different kinds. */
function compare(a: Value, b: Value): number {
  const [x, y] = [keyOf(a), keyOf(b)];
  if (x === undefined || y === undefined || (typeof a === 'string') !== (typeof b === 'string'))
    throw illegalArgument(`cannot sort a list that holds [${textOf(b)}] and [${textOf(a)}]`);
  return x < y ? -1 : x > y ? 1 : 0;
}

function keyOf(value: Value): string | number | bigint | boolean | undefined {
  return typeof value === 'object' ? numberOf(value) : value;
}
