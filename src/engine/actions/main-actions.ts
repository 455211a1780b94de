import { COLD_STATS_ACTIONS } from '../cold/stats-actions.ts';
import { DESCRIBE_ACTIONS } from '../describe/describe-actions.ts';
import { MONITORING_ACTIONS } from '../monitoring/monitoring-actions.ts';
import type { MainActions } from './engine-parts.ts';
import {
  closePointInTime,
  createPointInTime,
  deletePointsInTime,
  listPointsInTime,
  openPointInTime,
} from './point-in-time.ts';
import { readIndices, readNamedIndex } from './read.ts';
import { clearScroll, continueScroll } from './scroll.ts';
import { multiSearchTemplate, searchTemplate } from './search-template.ts';
import { multiSearch, search } from './search.ts';

/** The actions that do not go to the write thread. */
export const MAIN_ACTIONS: MainActions = {
  ...MONITORING_ACTIONS,
  ...DESCRIBE_ACTIONS,
  ...COLD_STATS_ACTIONS,
  'sync.state': (call, { offers }) => offers.offer(call),
  'sync.file': (call, { offers }) => offers.read(call),
  explain: readIndices,
  validateQuery: readIndices,
  fieldCaps: readIndices,
  'indices.getFieldMapping': readIndices,
  'indices.analyze': readNamedIndex,
  'scripts.get': readNamedIndex,
  'scripts.languages': readNamedIndex,
  'scripts.contexts': readNamedIndex,
  'scripts.execute': readIndices,
  'vector.warmUp': readIndices,
  'vector.clearCache': readIndices,
  'vector.knnClearCache': readIndices,
  renderTemplate: readNamedIndex,
  searchTemplate,
  msearchTemplate: multiSearchTemplate,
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
