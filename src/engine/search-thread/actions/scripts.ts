import { unsupported } from '../../../common/errors.ts';
import type { ReadAction } from './read-action.ts';

export const getScript: ReadAction = () => {
  throw unsupported('this action');
};

export const executeScript: ReadAction = () => {
  throw unsupported('this action');
};
