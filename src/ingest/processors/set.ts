import { deepCopy, type Value } from '../../script/values.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import type { Templated } from '../pipeline/templates.ts';

export const set: ProcessorType = (options) => {
  const field = options.template('field');
  const overrides = options.boolean('override', true);
  const ignoresEmpty = options.boolean('ignore_empty_value');
  const copied = options.string('copy_from');
  if (copied !== undefined && options.any('value') !== undefined)
    throw options.error('copy_from', 'cannot set both `copy_from` and `value` in the same processor');
  const valueOf: Templated<Value> =
    copied === undefined
      ? options.templatedValue('value')
      : (doc) => deepCopy(ignoresEmpty ? (doc.find(copied) ?? null) : doc.get(copied));

  return (doc) => {
    const path = field(doc);
    if (!overrides && (doc.find(path) ?? null) !== null) return;
    const value = valueOf(doc);
    if (!ignoresEmpty || (value !== null && value !== '')) doc.set(path, value);
  };
};
