import type { MainActions } from '../actions/engine-parts.ts';
import { getIndex, getMapping, getSettings, indexExists } from './describe-indices.ts';

/** The administration calls that only read. */
export const DESCRIBE_ACTIONS: MainActions = {
  'indices.get': getIndex,
  'indices.exists': indexExists,
  'indices.getMapping': getMapping,
  'indices.getSettings': getSettings,
};
