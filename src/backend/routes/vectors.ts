const statsRoutes = (root: string): string[] =>
  ['stats', 'stats/{stat}', '{nodeId}/stats', '{nodeId}/stats/{stat}'].map((path) => `GET ${root}/${path}`);

export const VECTOR_ROUTES = {
  'vector.register': ['PUT,POST /_vector/register/{name}'],
  'vector.dictionaries': ['GET /_vector/register', 'GET /_vector/register/{name}'],
  'vector.unregister': ['DELETE /_vector/register/{name}'],
  'vector.train': ['POST /_vector/train/{index}'],
  'vector.build': ['POST /_vector/indexing/{index}'],
  'vector.warmUp': ['PUT,POST /_vector/warmup/{index}', 'GET /_plugins/_knn/warmup/{index}'],
  'vector.clearCache': ['PUT,POST /_vector/clear/cache', 'PUT,POST /_vector/clear/cache/{index}'],
  'vector.knnClearCache': ['POST /_plugins/_knn/clear_cache/{index}'],
  'vector.stats': statsRoutes('/_vector'),
  'vector.bpackStats': statsRoutes('/_bpack/_knn'),
  'vector.knnStats': statsRoutes('/_plugins/_knn'),
} as const;
