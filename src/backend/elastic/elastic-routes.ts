import type { Action } from '../actions.ts';
import type { ElasticAction } from './elastic-host.ts';
import { elasticFeatures, license } from './license.ts';
import { deletePolicy, getPolicies, lifecycleStatus, putPolicy } from './lifecycle-policies.ts';

/** What Elasticsearch's shippers ask for and OpenSearch does not have. Ballast answers them on either backend. */
export const ELASTIC_ROUTES = {
  license,
  xpack: elasticFeatures,
  'ilm.status': lifecycleStatus,
  'ilm.putPolicy': putPolicy,
  'ilm.getPolicies': getPolicies,
  'ilm.deletePolicy': deletePolicy,
} satisfies Partial<Record<Action, ElasticAction>>;
