export const SCRIPT_ROUTES = {
  'scripts.put': ['PUT,POST /_scripts/{id}', 'PUT,POST /_scripts/{id}/{context}'],
  'scripts.get': ['GET /_scripts/{id}'],
  'scripts.delete': ['DELETE /_scripts/{id}'],
  'scripts.execute': ['GET,POST /_scripts/painless/_execute'],
  'scripts.languages': ['GET /_script_language'],
  'scripts.contexts': ['GET /_script_context'],
} as const;
