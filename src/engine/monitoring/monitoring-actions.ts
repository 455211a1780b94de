import type { MainActions } from '../actions/engine-parts.ts';
import { catCount, catHealth, catIndices } from './cat.ts';
import { health } from './health.ts';
import { indexStats } from './index-stats.ts';
import { info } from './info.ts';

export const MONITORING_ACTIONS: MainActions = {
  info,
  'cluster.health': health,
  'cat.health': catHealth,
  'cat.indices': catIndices,
  'cat.count': catCount,
  'indices.stats': indexStats,
};
