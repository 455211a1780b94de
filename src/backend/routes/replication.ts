export const REPLICATION_ROUTES = {
  'sync.start': ['PUT,POST /start_remote_sync'],
  'sync.stop': ['PUT,POST /{index}/stop_remote_sync'],
  'sync.stats': ['GET /{index}/sync_stats'],
  'sync.putPattern': ['PUT /auto_sync/pattern/{name}'],
  'sync.getPatterns': ['GET /auto_sync/pattern', 'GET /auto_sync/pattern/{name}'],
  'sync.deletePattern': ['DELETE /auto_sync/pattern/{name}'],
  'sync.remotes': ['GET /_remote/rest/info'],
  'sync.promote': ['POST /_remote/rest/{name}/_promote'],
  // What a follower asks of a leader on the built-in engine.
  'sync.state': ['GET /{index}/_sync/state'],
  'sync.file': ['GET /{index}/_sync/files/{file}'],
} as const;
