import { ApiError } from '../../common/errors.ts';
import type { ProcessorType } from '../pipeline/processor.ts';

export const fail: ProcessorType = (options) => {
  const message = options.template('message');
  return (doc) => {
    throw new ApiError('fail_processor_exception', message(doc));
  };
};
