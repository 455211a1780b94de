import { ApiError } from '../../common/errors.ts';
import type { ProcessorType } from '../pipeline/processor.ts';

export const pipeline: ProcessorType = (options, { stored }) => {
  const name = options.template('name');
  const ignoresMissing = options.boolean('ignore_missing_pipeline');
  return (doc, journey) => {
    const id = name(doc);
    const found = stored.findPipeline(id);
    if (found) return journey.runPipeline(found);
    if (ignoresMissing) return undefined;
    throw new ApiError('illegal_state_exception', `Pipeline processor configured for non-existent pipeline [${id}]`);
  };
};
