export const SNAPSHOT_ROUTES = {
  'snapshot.putRepository': ['PUT,POST /_snapshot/{repository}'],
  'snapshot.getRepositories': ['GET /_snapshot', 'GET /_snapshot/{repository}'],
  'snapshot.deleteRepository': ['DELETE /_snapshot/{repository}'],
  'snapshot.verify': ['POST /_snapshot/{repository}/_verify'],
  'snapshot.cleanUp': ['POST /_snapshot/{repository}/_cleanup'],
  'snapshot.create': ['PUT,POST /_snapshot/{repository}/{snapshot}'],
  'snapshot.get': ['GET /_snapshot/{repository}/{snapshot}'],
  'snapshot.delete': ['DELETE /_snapshot/{repository}/{snapshot}'],
  'snapshot.status': [
    'GET /_snapshot/_status',
    'GET /_snapshot/{repository}/_status',
    'GET /_snapshot/{repository}/{snapshot}/_status',
  ],
  'snapshot.restore': ['POST /_snapshot/{repository}/{snapshot}/_restore'],
  'cat.snapshots': ['GET /_cat/snapshots', 'GET /_cat/snapshots/{repository}'],
  'indices.recovery': ['GET /_recovery', 'GET /{index}/_recovery'],
} as const;
