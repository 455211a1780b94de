import { ApiError, illegalArgument } from '../../common/errors.ts';
import { parseValue } from '../../script/json-values.ts';
import { textOf, type Value, type ValueMap } from '../../script/values.ts';
import type { ProcessorType } from '../pipeline/processor.ts';

const STRATEGY = 'add_to_root_conflict_strategy';

export const json: ProcessorType = (options) => {
  const field = options.requiredString('field');
  const target = options.string('target_field');
  const addsToRoot = options.boolean('add_to_root');
  const strategy = options.string(STRATEGY);
  if (addsToRoot && target !== undefined)
    throw options.error('target_field', 'Cannot set a target field while also setting `add_to_root` to true');
  if (strategy !== undefined && !(addsToRoot && ['replace', 'merge'].includes(strategy)))
    throw options.error(STRATEGY, 'must be [replace] or [merge], and needs `add_to_root`');

  return (doc) => {
    const value = parsed(textOf(doc.get(field)));
    if (!addsToRoot) return doc.set(target ?? field, value);
    if (!(value instanceof Map)) throw illegalArgument('cannot add non-map fields to root of document');
    putAll(doc.fields, value, strategy === 'merge');
  };
};

function parsed(text: string): Value {
  try {
    return text.trim() === '' ? null : parseValue(text);
  } catch (error) {
    const cause = ApiError.from(error);
    throw new ApiError('illegal_argument_exception', cause.message, { cause });
  }
}

function putAll(target: ValueMap, source: ValueMap, merges: boolean): void {
  for (const [key, value] of source) {
    const old = target.get(key);
    if (merges && old instanceof Map && value instanceof Map) putAll(old, value, true);
    else target.set(key, value);
  }
}
