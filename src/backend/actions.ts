/** Every API action with its routes. A path's `{name}` parts become parameters of the call. */
export const ACTIONS = {
  info: ['GET,HEAD /'],
  'cluster.health': ['GET /_cluster/health', 'GET /_cluster/health/{index}'],
  'cat.health': ['GET /_cat/health'],
  'cat.indices': ['GET /_cat/indices', 'GET /_cat/indices/{index}'],
  'cat.count': ['GET /_cat/count', 'GET /_cat/count/{index}'],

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
  msearch: ['GET,POST /_msearch', 'GET,POST /{index}/_msearch'],
  scroll: ['GET,POST /_search/scroll', 'GET,POST /_search/scroll/{scroll_id}'],
  clearScroll: ['DELETE /_search/scroll', 'DELETE /_search/scroll/{scroll_id}'],
  'pointInTime.create': ['POST /{index}/_search/point_in_time'],
  'pointInTime.list': ['GET /_search/point_in_time/_all'],
  'pointInTime.delete': ['DELETE /_search/point_in_time'],
  'pointInTime.deleteAll': ['DELETE /_search/point_in_time/_all'],
  'pointInTime.open': ['POST /{index}/_pit'],
  'pointInTime.close': ['DELETE /_pit'],
  count: ['GET,POST /_count', 'GET,POST /{index}/_count'],
} as const;

export type Action = keyof typeof ACTIONS;
