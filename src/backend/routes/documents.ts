export const DOCUMENT_ROUTES = {
  index: ['PUT,POST /{index}/_doc/{id}', 'POST /{index}/_doc'],
  create: ['PUT,POST /{index}/_create/{id}'],
  update: ['POST /{index}/_update/{id}'],
  delete: ['DELETE /{index}/_doc/{id}'],
  bulk: ['PUT,POST /_bulk', 'PUT,POST /{index}/_bulk'],
  get: ['GET,HEAD /{index}/_doc/{id}'],
  getSource: ['GET,HEAD /{index}/_source/{id}'],
  mget: ['GET,POST /_mget', 'GET,POST /{index}/_mget'],
} as const;
