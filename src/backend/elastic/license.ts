import { readSetting } from '../../settings/settings.ts';
import { answering } from '../replies.ts';
import { BUILD, BUILD_DATE } from '../reported-version.ts';
import type { ElasticHost } from './elastic-host.ts';

/** Elasticsearch's Java client wants to hear of each. */
const ELASTIC_FEATURES = `aggregate_metric analytics archive ccr data_streams data_tiers enrich enterprise_search eql esql
  frozen_indices graph ilm logsdb logstash ml monitoring rollup searchable_snapshots security slm spatial sql transform
  universal_profiling voting_only watcher`;

const PRESENT = ['data_streams', 'ilm'];
const NEVER = Date.UTC(9999, 11, 31);

/** Beats and Logstash send nothing to a server without an active licence. `basic` is their word for a free one. */
export const license = answering(
  ({ settings, nodeId }: ElasticHost) => ({
    license: {
      status: 'active',
      uid: nodeId,
      type: 'basic',
      issue_date: BUILD_DATE,
      issue_date_in_millis: 0,
      max_nodes: 1,
      issued_to: readSetting(settings, 'cluster.name'),
      issuer: 'Ballast, under the Apache License 2.0',
      start_date_in_millis: -1,
    },
  }),
  'local',
  'accept_enterprise',
);

export const elasticFeatures = answering(
  ({ nodeId }: ElasticHost) => ({
    build: { hash: BUILD.build_hash, date: BUILD_DATE },
    license: { uid: nodeId, type: 'basic', mode: 'basic', status: 'active', expiry_date_in_millis: NEVER },
    features: new Map(
      ELASTIC_FEATURES.split(/\s+/).map((name) => [
        name,
        { available: PRESENT.includes(name), enabled: PRESENT.includes(name) },
      ]),
    ),
    tagline: 'You know, for X',
  }),
  'categories',
  'accept_enterprise',
);
