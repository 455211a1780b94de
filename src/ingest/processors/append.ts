import type { ProcessorType } from '../pipeline/processor.ts';

export const append: ProcessorType = (options) => {
  const field = options.template('field');
  const value = options.templatedValue('value');
  const allowsDuplicates = options.boolean('allow_duplicates', true);
  return (doc) => doc.append(field(doc), value(doc), allowsDuplicates);
};
