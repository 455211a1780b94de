import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';
import { JavaPattern } from './java-pattern.ts';

export const split: ProcessorType = (options) => {
  const input = FieldInput.of(options, 'split');
  const separator = new JavaPattern(options, 'separator');
  const preservesTrailing = options.boolean('preserve_trailing');
  const target = options.string('target_field') ?? input.name;
  return (doc) => {
    const text = input.string(doc);
    if (text !== undefined) doc.set(target, separator.split(text, preservesTrailing ? -1 : 0));
  };
};
