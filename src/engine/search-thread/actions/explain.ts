import { unsupported } from '../../../common/errors.ts';
import type { ReadAction } from './read-action.ts';

export const explain: ReadAction = () => {
  throw unsupported('this action');
};
