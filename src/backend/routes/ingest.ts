export const INGEST_ROUTES = {
  'ingest.putPipeline': ['PUT /_ingest/pipeline/{id}'],
  'ingest.getPipeline': ['GET /_ingest/pipeline', 'GET /_ingest/pipeline/{id}'],
  'ingest.deletePipeline': ['DELETE /_ingest/pipeline/{id}'],
  'ingest.simulate': ['GET,POST /_ingest/pipeline/_simulate', 'GET,POST /_ingest/pipeline/{id}/_simulate'],
  'ingest.grokPatterns': ['GET /_ingest/processor/grok'],
} as const;
