import type { Action } from '../../backend/actions.ts';
import { getIndex, getMapping, getSettings, indexExists } from './describe-indices.ts';
import type { MainAction } from './engine-parts.ts';
import { health } from './health.ts';
import { indexStats } from './index-stats.ts';
import { info } from './info.ts';
import { search } from './search.ts';

/** The actions that do not go to the write thread. */
export const MAIN_ACTIONS: Partial<Record<Action, MainAction>> = {
  info,
  'cluster.health': health,
  'indices.get': getIndex,
  'indices.exists': indexExists,
  'indices.getMapping': getMapping,
  'indices.getSettings': getSettings,
  'indices.stats': indexStats,
  search,
  count: search,
};
