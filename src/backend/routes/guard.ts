export const GUARD_ROUTES = {
  'isolator.metrics': ['GET /_isolator_metrics', 'GET /_isolator_metrics/{node_id}'],
  'isolator.cancel': ['POST /_isolator/{id}/_cancel'],
  'flow.stats': ['GET /_nodes/stats/filter/v2', 'GET /_nodes/{node_id}/stats/filter/v2'],
  'accessLog.start': ['PUT /_access_log', 'PUT /_access_log/{node_id}'],
  'accessLog.get': ['GET /_access_log', 'GET /_access_log/{node_id}'],
  'accessLog.delete': ['DELETE /_access_log', 'DELETE /_access_log/{node_id}'],

  'security.authenticate': ['GET /_security/_authenticate'],
  'security.getUsers': ['GET /_security/user', 'GET /_security/user/{name}'],
  'security.putUser': ['PUT,POST /_security/user/{name}'],
  'security.deleteUser': ['DELETE /_security/user/{name}'],
  'security.changePassword': ['PUT,POST /_security/user/_password', 'PUT,POST /_security/user/{name}/_password'],
  'security.createKey': ['PUT,POST /_security/api_key'],
  'security.getKeys': ['GET /_security/api_key'],
  'security.deleteKeys': ['DELETE /_security/api_key'],

  'health.live': ['GET,HEAD /_health/live'],
  'health.ready': ['GET,HEAD /_health/ready'],
  console: ['GET /_console', 'GET /_console/{file}'],
  metrics: ['GET /_prometheus/metrics'],
} as const;
