import { unsupported } from '../../../common/errors.ts';
import type { ReadAction } from './read-action.ts';

export const renderTemplate: ReadAction = () => {
  throw unsupported('this action');
};

export const renderSearch: ReadAction = () => {
  throw unsupported('this action');
};

export const renderSearches: ReadAction = () => {
  throw unsupported('this action');
};
