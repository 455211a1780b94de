import { entriesOf } from '../node-state.ts';
import { answering, CLUSTER_TIMEOUTS, jsonReply } from '../replies.ts';
import { readSmallBody } from '../small-body.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { RawJson } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { Params } from '../../request/params.ts';
import type { ElasticAction } from './elastic-host.ts';

// Beats and Logstash send no event until they have stored one of Elasticsearch's lifecycle policies. So policies are
// kept, as on a cluster whose lifecycle management is stopped, and none is run.

interface Policy {
  readonly version: number;
  readonly modified: string;
  readonly text: string;
}

const MAX_NAME_BYTES = 255;
const WARNING = '299 Ballast "lifecycle policies are stored but not run: no index will be rolled over or deleted"';

const policiesOf = entriesOf<Policy>('lifecyclePolicies');

export const lifecycleStatus = answering(() => ({ operation_mode: 'STOPPED' }), ...CLUSTER_TIMEOUTS);

export const putPolicy: ElasticAction = async (call, host) => {
  const name = readName(call.params, call.url) ?? '';
  if (/^_|[, ]/.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES)
    throw illegalArgument(`invalid policy name [${name}]: it must be short, and have no comma, space or leading _`);
  const body = await readSmallBody(call);
  const policy = body.object('policy');
  body.finish();
  if (!policy || !new Members(policy, 'policy').object('phases')) throw illegalArgument('[policy.phases] is required');
  const version = (policiesOf(host.state).get(name)?.version ?? 0) + 1;
  const stored: Policy = { version, modified: new Date().toISOString(), text: stringifyJson(policy) };
  await host.store({ collection: 'lifecyclePolicies', name, text: JSON.stringify(stored) });
  return { ...jsonReply({ acknowledged: true }), headers: { warning: WARNING } };
};

export const getPolicies: ElasticAction = (call, { state }) => {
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

export const deletePolicy: ElasticAction = async (call, host) => {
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

function findPolicy(policies: ReadonlyMap<string, Policy>, name: string): Policy {
  const policy = policies.get(name);
  if (!policy) throw new ApiError('resource_not_found_exception', `Lifecycle policy not found: ${name}`);
  return policy;
}
