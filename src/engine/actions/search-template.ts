import { unsupported } from '../../common/errors.ts';
import type { MainAction } from './engine-parts.ts';

export const searchTemplate: MainAction = () => {
  throw unsupported('this action');
};

export const multiSearchTemplate: MainAction = () => {
  throw unsupported('this action');
};
