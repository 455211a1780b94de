import { illegalArgument } from '../../common/errors.ts';
import { deepCopy } from '../../script/values.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { isPresent } from './field-input.ts';

export const copy: ProcessorType = (options) => {
  const sourceField = options.template('source_field');
  const targetField = options.template('target_field');
  const ignoresMissing = options.boolean('ignore_missing');
  const removesSource = options.boolean('remove_source');
  const overrides = options.boolean('override_target');

  return (doc) => {
    const source = sourceField(doc);
    if (!isPresent(doc, source, ignoresMissing, 'source field')) return;
    const target = targetField(doc);
    if (target === '') throw illegalArgument('target field path cannot be null nor empty');
    if (target === source) throw illegalArgument('source field path and target field path cannot be same');
    if (!overrides && (doc.find(target) ?? null) !== null)
      throw illegalArgument(`target field [${target}] already exists`);
    doc.set(target, deepCopy(doc.get(source)));
    if (removesSource) doc.remove(source);
  };
};
