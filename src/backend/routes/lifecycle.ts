/** Each route has OpenSearch's prefix and Open Distro's. */
const under = (methods: string, ...paths: string[]): string[] =>
  ['_plugins', '_opendistro'].flatMap((root) => paths.map((path) => `${methods} /${root}/_ism/${path}`));

export const LIFECYCLE_ROUTES = {
  'ism.putPolicy': under('PUT', 'policies', 'policies/{policyID}'),
  'ism.getPolicies': [...under('GET', 'policies'), ...under('GET,HEAD', 'policies/{policyID}')],
  'ism.deletePolicy': under('DELETE', 'policies/{policyID}'),
  'ism.add': under('POST', 'add', 'add/{index}'),
  'ism.remove': under('POST', 'remove', 'remove/{index}'),
  'ism.changePolicy': under('POST', 'change_policy', 'change_policy/{index}'),
  'ism.retry': under('POST', 'retry', 'retry/{index}'),
  'ism.explain': under('GET,POST', 'explain', 'explain/{index}'),
  'ism.dryRun': under('POST', 'dry_run/{index}'),
  'ilm.status': ['GET /_ilm/status'],
  'ilm.putPolicy': ['PUT /_ilm/policy/{name}'],
  'ilm.getPolicies': ['GET /_ilm/policy', 'GET /_ilm/policy/{name}'],
  'ilm.deletePolicy': ['DELETE /_ilm/policy/{name}'],
  'ilm.explain': ['GET /{index}/_ilm/explain'],
  'ilm.remove': ['POST /{index}/_ilm/remove'],
} as const;
