const perNode = (path: string): string[] => [`GET ${path}`, `GET ${path}/{node_id}`];

export const COLD_ROUTES = {
  'cold.freeze': ['POST /{index}/_freeze_low_cost'],
  'cold.unfreeze': ['POST /{index}/_unfreeze_low_cost'],
  'cold.progress': ['GET /_freeze_low_cost_progress/{task}'],
  'cold.archive': ['POST /{index}/_freeze_archive'],
  'cold.restore': ['POST /{index}/_freeze_archive_restore'],
  'cold.archiveProgress': ['GET /_freeze_archive_progress/{task}'],
  'cold.attachable': ['GET /_attach_low_cost'],
  'indices.attach': ['POST /{index}/_attach_low_cost'],
  'cat.freezeIndices': ['GET /_cat/freeze_indices', 'GET /_cat/freeze_indices/{index}'],
  'cat.archiveIndices': ['GET /_cat/archive_indices', 'GET /_cat/archive_indices/{index}'],
  'cold.stats': perNode('/_frozen_stats'),
  'cold.localCacheStats': perNode('/_frozen_stats/local_cache'),
  'cold.rate': perNode('/_frozen_stats/obs_rate'),
  'cold.resetStats': ['POST /_frozen_stats/reset'],
} as const;
