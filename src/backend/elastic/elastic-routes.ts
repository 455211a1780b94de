import type { Action } from '../actions.ts';
import type { ElasticAction } from './elastic-host.ts';
import { elasticFeatures, license } from './license.ts';

/** What Elasticsearch's shippers ask for and OpenSearch does not have. Ballast answers them on either backend. */
export const ELASTIC_ROUTES = {
  license,
  xpack: elasticFeatures,
} satisfies Partial<Record<Action, ElasticAction>>;
