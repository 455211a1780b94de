import type { Call, Reply } from '../../backend/backend.ts';
import type { FeatureHost } from '../../backend/feature-host.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { RawJson } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import { elasticPoliciesOf as policiesOf, type StoredPhases } from '../managed.ts';
import { parsePhases } from './phases.ts';

type PolicyAction = (call: Call, host: FeatureHost) => Reply | Promise<Reply>;

const MAX_NAME_BYTES = 255;
/** It is not refused, since Beats and Logstash send no event until they have stored their policy. */
const HAS_OBSTACLE =
  '299 Ballast "the policy has an action that cannot be run: indices will wait there, and _ilm/explain will say why"';

export const status: PolicyAction = (call, { settings }) => {
  readName(call.params, call.url);
  return jsonReply({
    operation_mode: readSetting(settings, 'plugins.index_state_management.enabled') ? 'RUNNING' : 'STOPPED',
  });
};

export const putPolicy: PolicyAction = async (call, host) => {
  const name = readName(call.params, call.url) ?? '';
  if (/^_|[, ]/.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES)
    throw illegalArgument(`invalid policy name [${name}]: it must be short, and have no comma, space or leading _`);
  const body = await readSmallBody(call);
  const policy = body.object('policy') ?? {};
  body.finish();
  const { hasObstacle } = parsePhases(policy);
  const version = (policiesOf(host.state).get(name)?.version ?? 0) + 1;
  const stored: StoredPhases = { version, modified: new Date().toISOString(), text: stringifyJson(policy) };
  await host.store({ collection: 'lifecyclePolicies', name, text: JSON.stringify(stored) });
  return { ...jsonReply({ acknowledged: true }), headers: hasObstacle ? { warning: HAS_OBSTACLE } : {} };
};

export const getPolicies: PolicyAction = (call, { state }) => {
  const policies = policiesOf(state);
  const names = readName(call.params, call.url)?.split(',') ?? [...policies.keys()];
  return jsonReply(
    new Map(
      names.map((name) => {
        const { version, modified, text } = findPolicy(policies, name);
        return [name, { version, modified_date: modified, policy: new RawJson(text) }];
      }),
    ),
  );
};

export const deletePolicy: PolicyAction = async (call, host) => {
  const name = readName(call.params, call.url) ?? '';
  findPolicy(policiesOf(host.state), name);
  await host.store({ collection: 'lifecyclePolicies', name, text: undefined });
  return jsonReply({ acknowledged: true });
};

function readName(values: Readonly<Record<string, string>>, url: string): string | undefined {
  const params = new Params(values, url);
  const name = params.string('name');
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  return name;
}

function findPolicy(policies: ReadonlyMap<string, StoredPhases>, name: string): StoredPhases {
  const policy = policies.get(name);
  if (!policy) throw new ApiError('resource_not_found_exception', `Lifecycle policy not found: ${name}`);
  return policy;
}
