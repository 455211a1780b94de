import type { MainActions } from '../actions/engine-parts.ts';
import { CAT_ACTIONS } from './cat/cat-actions.ts';
import { clusterState } from './cluster-state.ts';
import { clusterStats } from './cluster-stats.ts';
import { health } from './health.ts';
import { indexStats } from './index-stats.ts';
import { info, pendingTasks } from './info.ts';
import { ELASTIC_ROUTES } from '../../backend/elastic/elastic-routes.ts';
import { nodeInfo } from './node-info.ts';
import { nodeStats } from './node-stats.ts';
import { remoteInfo } from './remote-info.ts';
import { searchShards } from './search-shards.ts';
import { listSegments } from './segments.ts';
import { VECTOR_STATS } from './vector-stats.ts';

export const MONITORING_ACTIONS: MainActions = {
  ...CAT_ACTIONS,
  ...VECTOR_STATS,
  info,
  ...ELASTIC_ROUTES,
  'cluster.health': health,
  'cluster.state': clusterState,
  'cluster.stats': clusterStats,
  'cluster.pendingTasks': pendingTasks,
  'cluster.remoteInfo': remoteInfo,
  'nodes.info': nodeInfo,
  'nodes.stats': nodeStats,
  'indices.stats': indexStats,
  'indices.segments': listSegments,
  searchShards,
};
