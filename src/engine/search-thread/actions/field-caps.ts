import { unsupported } from '../../../common/errors.ts';
import type { ReadAction } from './read-action.ts';

export const fieldCaps: ReadAction = () => {
  throw unsupported('this action');
};
