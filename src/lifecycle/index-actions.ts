import type { Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { jsonReply } from '../backend/replies.ts';
import { readSmallBody } from '../backend/small-body.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import type { JsonOutput } from '../json/value.ts';
import { Members } from '../request/members.ts';
import { Params } from '../request/params.ts';
import { entering, stateOf } from './advance.ts';
import { newRecord, recordOf } from './attach.ts';
import { streamNameOf, type Index, type Indices } from '../backend/indices.ts';
import { ELASTIC_POLICY_SETTING, policySetting } from './policy-settings.ts';
import { actionAt, managedOf, storeManaged, type Managed } from './managed.ts';
import { findPolicy } from './policy-actions.ts';
import { policyOf } from './policy.ts';

export type IndexAction = (call: Call, host: FeatureHost, indices: Indices) => Promise<Reply>;

/** Gives an index's new record, or why it gets none. Undefined passes it over. */
type Edit = (
  record: Managed | undefined,
  index: Index,
) => Promise<Managed | null | string | undefined> | Managed | string | undefined;

const NOT_MANAGED = 'This index is not being managed.';
const NO_ALIAS =
  '299 Ballast "the policy rolls over, and an index has no [index.plugins.index_state_management.rollover_alias]: it will wait for one"';
const MOST_ATTEMPTS = 5;

export const addPolicy: IndexAction = async (call, host, indices) => {
  const body = await readSmallBody(call);
  const policyId = body.string('policy_id');
  body.finish();
  if (policyId === undefined) throw illegalArgument('Missing policy_id');
  const rollsOver = [...policyOf(findPolicy(policyId, host.state)).states.values()].some(({ actions }) =>
    actions.some(({ name }) => name === 'rollover'),
  );
  let lacksAlias = false;
  const reply = await editAll(call, host, indices, (record, index) => {
    if (record) return 'This index already has a policy, use the update policy API to update index policies';
    lacksAlias ||= rollsOver && (policySetting(index, 'rollover_alias') ?? streamNameOf(index)) === undefined;
    return newRecord(index, policyId);
  });
  return lacksAlias ? { ...reply, headers: { warning: NO_ALIAS } } : reply;
};

export const removePolicy: IndexAction = (call, host, indices) =>
  editAll(call, host, indices, async (record, index) => {
    if (!record) return 'This index does not have a policy to remove';
    const named = Object.keys(index.settings).filter(
      (name) => name === ELASTIC_POLICY_SETTING || name.endsWith('.index_state_management.policy_id'),
    );
    if (named.length > 0) await indices.change(index, new Map(named.map((name) => [name, null])));
    return null;
  });

export const changePolicy: IndexAction = async (call, host, indices) => {
  const body = await readSmallBody(call);
  const [policyId, state] = [body.string('policy_id'), body.string('state')];
  const included = body.objects('include')?.map((json) => new Members(json, 'include').string('state'));
  body.finish();
  if (policyId === undefined) throw illegalArgument('Missing policy_id');
  const { states } = policyOf(findPolicy(policyId, host.state));
  return editAll(call, host, indices, (record) => {
    if (!record) return NOT_MANAGED;
    if (record.isElastic) return `This index follows [${ELASTIC_POLICY_SETTING}]: change or remove that.`;
    if (included?.length && !included.includes(record.state?.name)) return undefined;
    if (state !== undefined && !states.has(state)) return `The policy [${policyId}] has no state [${state}].`;
    // An action that has failed would keep the change waiting for ever.
    const action = record.action.hasFailed ? actionAt(stateOf(record)?.actions.length ?? 0) : record.action;
    return {
      ...record,
      action,
      change: {
        policyId,
        state:
          state ?? (record.action.hasFailed && states.has(record.state?.name ?? '') ? record.state?.name : undefined),
      },
    };
  });
};

export const retryPolicy: IndexAction = async (call, host, indices) => {
  const body = await readSmallBody(call);
  const state = body.string('state');
  body.finish();
  return editAll(call, host, indices, (record) => {
    if (!record) return NOT_MANAGED;
    if (!record.action.hasFailed || !record.policy) return 'This index is not in failed state.';
    if (state === undefined)
      return { ...record, action: actionAt(record.action.position), message: 'Waiting for the next run, to try again' };
    return policyOf(record.policy).states.has(state) ? entering(record, state) : `Its policy has no state [${state}].`;
  });
};

async function editAll(call: Call, host: FeatureHost, indices: Indices, edit: Edit): Promise<Reply> {
  const params = new Params(call.params, call.url);
  const expression = params.required('index');
  params.finish();
  const editOne = async (index: Index, attempt = 1): Promise<string | boolean> => {
    const stored = managedOf(host.state).get(index.uuid);
    try {
      const next = await edit(recordOf(index, host.state), index);
      if (next === undefined || typeof next === 'string') return next ?? false;
      return await storeManaged(host, index.uuid, next, stored).then(() => true);
    } catch (thrown) {
      const error = ApiError.from(thrown);
      return error.status === 409 && attempt < MOST_ATTEMPTS ? editOne(index, attempt + 1) : error.message;
    }
  };
  const failed: JsonOutput[] = [];
  let updated = 0;
  for (const index of await indices.list(expression, 'open,closed')) {
    const result = await editOne(index);
    if (typeof result === 'string') failed.push({ index_name: index.name, index_uuid: index.uuid, reason: result });
    else updated += Number(result);
  }
  return jsonReply({ updated_indices: updated, failures: failed.length > 0, failed_indices: failed });
}
