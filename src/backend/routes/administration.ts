export const ADMINISTRATION_ROUTES = {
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
} as const;
