/** Every API action with its routes. A path's `{name}` parts become parameters of the call. */
export const ACTIONS = {
  info: ['GET,HEAD /'],
  'cluster.health': ['GET /_cluster/health', 'GET /_cluster/health/{index}'],

  'indices.create': ['PUT /{index}'],
  'indices.get': ['GET /{index}'],
  'indices.exists': ['HEAD /{index}'],
  'indices.delete': ['DELETE /{index}'],
  'indices.getMapping': ['GET /_mapping', 'GET /{index}/_mapping', 'GET /{index}/_mappings'],
  'indices.putMapping': ['PUT,POST /{index}/_mapping', 'PUT,POST /{index}/_mappings'],
  'indices.getSettings': ['GET /_settings', 'GET /{index}/_settings'],
  'indices.putSettings': ['PUT /_settings', 'PUT /{index}/_settings'],
  'indices.refresh': ['GET,POST /_refresh', 'GET,POST /{index}/_refresh'],
  'indices.flush': ['GET,POST /_flush', 'GET,POST /{index}/_flush'],
  'indices.forceMerge': ['POST /_forcemerge', 'POST /{index}/_forcemerge'],
  'indices.stats': ['GET /_stats', 'GET /{index}/_stats'],

  index: ['PUT,POST /{index}/_doc/{id}', 'POST /{index}/_doc'],
  create: ['PUT,POST /{index}/_create/{id}'],
  update: ['POST /{index}/_update/{id}'],
  delete: ['DELETE /{index}/_doc/{id}'],
  bulk: ['PUT,POST /_bulk', 'PUT,POST /{index}/_bulk'],
  get: ['GET,HEAD /{index}/_doc/{id}'],
  getSource: ['GET,HEAD /{index}/_source/{id}'],
  mget: ['GET,POST /_mget', 'GET,POST /{index}/_mget'],

  search: ['GET,POST /_search', 'GET,POST /{index}/_search'],
  count: ['GET,POST /_count', 'GET,POST /{index}/_count'],
} as const;

export type Action = keyof typeof ACTIONS;
