import { unsupported } from '../../../common/errors.ts';
import type { ReadAction } from './read-action.ts';

export const getFieldMapping: ReadAction = () => {
  throw unsupported('this action');
};
