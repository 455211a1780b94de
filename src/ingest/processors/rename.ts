import { illegalArgument } from '../../common/errors.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { isPresent } from './field-input.ts';

export const rename: ProcessorType = (options) => {
  const field = options.template('field');
  const targetField = options.template('target_field');
  const ignoresMissing = options.boolean('ignore_missing');
  // The second is Elasticsearch's spelling.
  const overrides = options.boolean('override_target', options.boolean('override'));

  return (doc) => {
    const source = field(doc);
    if (!isPresent(doc, source, ignoresMissing)) return;
    const target = targetField(doc);
    if (!overrides && doc.find(target) !== undefined) throw illegalArgument(`field [${target}] already exists`);
    const value = doc.get(source);
    // The field goes first, so that `a` can become `a.b`.
    const putBack = doc.remove(source);
    try {
      doc.set(target, value);
    } catch (error) {
      putBack();
      throw error;
    }
  };
};
