const endpointRoutes = (method: string): string[] => [
  `${method} /_inference/{id}`,
  `${method} /_inference/{task_type}/{id}`,
];

export const MODEL_ROUTES = {
  'ml.infer': ['POST /_ml/trained_models/{id}/_infer', 'POST /_ml/trained_models/{id}/deployment/_infer'],
  'ml.getModels': ['GET /_ml/trained_models', 'GET /_ml/trained_models/{id}'],
  'ml.modelStats': ['GET /_ml/trained_models/_stats', 'GET /_ml/trained_models/{id}/_stats'],
  'inference.put': endpointRoutes('PUT'),
  'inference.get': ['GET /_inference', ...endpointRoutes('GET')],
  'inference.delete': endpointRoutes('DELETE'),
  'inference.infer': endpointRoutes('POST'),
} as const;
