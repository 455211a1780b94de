import { textOf } from '../../script/values.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';

export const join: ProcessorType = (options) => {
  const input = new FieldInput(options.requiredString('field'), false, 'join');
  const separator = options.requiredString('separator');
  const target = options.string('target_field') ?? input.name;
  return (doc) => {
    const parts = (input.list(doc) ?? []).map((part) => textOf(part));
    doc.checkRoom(parts.length * separator.length);
    doc.set(target, parts.join(separator));
  };
};
