import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { BUILD, BUILD_DATE, describeVersion } from '../../backend/reported-version.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';

/** Elasticsearch's Java client wants to hear of each. */
const ELASTIC_FEATURES = `aggregate_metric analytics archive ccr data_streams data_tiers enrich enterprise_search eql esql
  frozen_indices graph ilm logsdb logstash ml monitoring rollup searchable_snapshots security slm spatial sql transform
  universal_profiling voting_only watcher`;

const NEVER = Date.UTC(9999, 11, 31);

/** A route whose answer depends on none of its parameters. */
export function answering(body: (engine: EngineParts) => JsonOutput, ...accepted: string[]): MainAction {
  return (call, engine) => {
    const params = new Params(call.params, call.url);
    params.accept(...accepted);
    params.finish();
    return jsonReply(body(engine));
  };
}

export const info = answering(({ settings, folder }) => ({
  name: readSetting(settings, 'node.name'),
  cluster_name: readSetting(settings, 'cluster.name'),
  cluster_uuid: folder.uuid,
  ...describeVersion(readSetting(settings, 'node.reported_version')),
}));

/** Changes are applied as they come, so none waits. */
export const pendingTasks = answering(() => ({ tasks: [] }), 'local', ...CLUSTER_TIMEOUTS);

/** Beats and Logstash send nothing to a server without an active licence. `basic` is their word for a free one. */
export const license = answering(
  ({ settings, folder }) => ({
    license: {
      status: 'active',
      uid: folder.uuid,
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
  ({ folder }) => ({
    build: { hash: BUILD.build_hash, date: BUILD_DATE },
    license: { uid: folder.uuid, type: 'basic', mode: 'basic', status: 'active', expiry_date_in_millis: NEVER },
    features: new Map(
      ELASTIC_FEATURES.split(/\s+/).map((name) => [
        name,
        { available: name === 'data_streams', enabled: name === 'data_streams' },
      ]),
    ),
    tagline: 'You know, for X',
  }),
  'categories',
  'accept_enterprise',
);
