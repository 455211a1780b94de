import type { NodeState } from '../backend/node-state.ts';
import { jsonReply } from '../backend/replies.ts';
import { readSmallBody } from '../backend/small-body.ts';
import type { JsonOutput, JsonOutputObject } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { stateOf } from './advance.ts';
import { recordOf } from './attach.ts';
import type { IndexAction } from './index-actions.ts';
import type { Index } from '../backend/indices.ts';
import { policiesOf, type Managed } from './managed.ts';
import { renderPolicy } from './policy-actions.ts';

/** Without a name, it is of all that are managed. */
export const explain: IndexAction = async (call, host, indices) => {
  const params = new Params(call.params, call.url);
  const [expression, showsPolicy] = [params.string('index'), params.boolean('show_policy') ?? false];
  const [from, size] = [params.integer('from') ?? 0, params.integer('size') ?? Infinity];
  params.finish(['queryString', 'sortField', 'sortOrder', 'validate_action']);
  (await readSmallBody(call)).finish(['filter']);
  const found = await indices.list(expression, expression === undefined ? 'all' : 'open,closed');
  const all = found
    .map((index) => ({ index, record: recordOf(index, host.state) }))
    .sort((a, b) => (a.index.name < b.index.name ? -1 : 1));
  const managed = all.filter(({ record }) => record);
  const shown = (expression === undefined ? managed : all)
    .slice(from, from + size)
    .map(({ index, record }): [string, JsonOutput] => {
      const id = record?.policyId ?? null;
      const ids = {
        'index.plugins.index_state_management.policy_id': id,
        'index.opendistro.index_state_management.policy_id': id,
      };
      const policy = showsPolicy && record?.policy ? renderPolicy(record.policyId, record.policy) : undefined;
      return [index.name, { ...ids, ...(record ? describe(index, record, host.state) : { enabled: null }), policy }];
    });
  return jsonReply(new Map(shown).set('total_managed_indices', managed.length));
};

function describe({ name, uuid }: Index, record: Managed, nodeState: NodeState): JsonOutputObject {
  const { policyId, policy, state, action, message, change, isCompleted } = record;
  const { position, startedAt, retries, retriedAt = 0, hasFailed = false } = action;
  const current = stateOf(record)?.actions.at(position);
  return {
    index: name,
    index_uuid: uuid,
    policy_id: policyId,
    policy_seq_no: policy?.seqNo,
    policy_primary_term: policy && 1,
    policy_outdated: policy && !policy.isElastic && policy.updatedAt !== policiesOf(nodeState).get(policyId)?.updatedAt,
    policy_completed: isCompleted,
    change_policy: change && { policy_id: change.policyId, state: change.state },
    index_creation_date: record.createdAt,
    rolled_over: record.rolledOverAt !== undefined,
    rolled_over_time: record.rolledOverAt,
    state: state && { name: state.name, start_time: state.startedAt },
    action: state && {
      name: current?.name ?? 'transition',
      start_time: startedAt,
      index: current ? position : -1,
      failed: hasFailed,
      consumed_retries: retries,
      last_retry_time: retriedAt,
    },
    retry_info: { failed: hasFailed, consumed_retries: retries },
    info: { message },
    enabled: !hasFailed && !isCompleted,
  };
}
