import { unsupported } from '../../common/errors.ts';
import type { WriteAction } from './write-action.ts';

export const putScript: WriteAction = () => {
  throw unsupported('this action');
};

export const deleteScript: WriteAction = () => {
  throw unsupported('this action');
};
