export const MONITORING_ROUTES = {
  info: ['GET,HEAD /'],
  'cluster.health': ['GET /_cluster/health', 'GET /_cluster/health/{index}'],
  'cat.health': ['GET /_cat/health'],
  'cat.indices': ['GET /_cat/indices', 'GET /_cat/indices/{index}'],
  'cat.count': ['GET /_cat/count', 'GET /_cat/count/{index}'],
  'indices.stats': ['GET /_stats', 'GET /{index}/_stats'],
} as const;
