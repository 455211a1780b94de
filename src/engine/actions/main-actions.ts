import type { Action } from '../../backend/actions.ts';
import { catCount, catHealth, catIndices } from './cat.ts';
import { getIndex, getMapping, getSettings, indexExists } from './describe-indices.ts';
import type { MainAction } from './engine-parts.ts';
import { health } from './health.ts';
import { indexStats } from './index-stats.ts';
import { info } from './info.ts';
import {
  closePointInTime,
  createPointInTime,
  deletePointsInTime,
  listPointsInTime,
  openPointInTime,
} from './point-in-time.ts';
import { clearScroll, continueScroll } from './scroll.ts';
import { multiSearch, search } from './search.ts';

/** The actions that do not go to the write thread. */
export const MAIN_ACTIONS: Partial<Record<Action, MainAction>> = {
  info,
  'cluster.health': health,
  'cat.health': catHealth,
  'cat.indices': catIndices,
  'cat.count': catCount,
  'indices.get': getIndex,
  'indices.exists': indexExists,
  'indices.getMapping': getMapping,
  'indices.getSettings': getSettings,
  'indices.stats': indexStats,
  search,
  count: search,
  msearch: multiSearch,
  scroll: continueScroll,
  clearScroll,
  'pointInTime.create': createPointInTime,
  'pointInTime.list': listPointsInTime,
  'pointInTime.delete': deletePointsInTime,
  'pointInTime.deleteAll': deletePointsInTime,
  'pointInTime.open': openPointInTime,
  'pointInTime.close': closePointInTime,
};
