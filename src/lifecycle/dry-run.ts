import type { NodeState } from '../backend/node-state.ts';
import { jsonReply } from '../backend/replies.ts';
import { readSmallBody } from '../backend/small-body.ts';
import { illegalArgument, messageOf } from '../common/errors.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonObject, JsonOutput } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { advance, afterAction, entering, MOST_STEPS_PER_RUN, stateOf } from './advance.ts';
import { newRecord } from './attach.ts';
import { parsePhases } from './elastic/phases.ts';
import type { IndexAction } from './index-actions.ts';
import type { Index, Indices } from '../backend/indices.ts';
import type { StoredPolicy } from './managed.ts';
import { findPolicy } from './policy-actions.ts';
import { ADDED_MEMBERS, policyOf } from './policy.ts';
import { waiting, type Outcome } from './step.ts';

/** What the first run would do if the indices were given a policy now. */
export const dryRun: IndexAction = async (call, { state }, indices) => {
  const params = new Params(call.params, call.url);
  const expression = params.required('index');
  params.finish();
  const body = await readSmallBody(call);
  const [id, json] = [body.string('policy_id'), body.object('policy')];
  body.finish();
  if ((id === undefined) === (json === undefined))
    throw illegalArgument('a dry run needs either [policy_id] or [policy]');
  const policy = json ? unstored(json) : findPolicy(id as string, state);
  const previews = new Map<string, JsonOutput>();
  for (const index of await indices.list(expression, 'open,closed'))
    previews.set(index.name, await preview(index, policy, indices, state));
  return jsonReply({ indices: previews });
};

function unstored(given: JsonObject): StoredPolicy {
  const json = { ...given };
  for (const name of ADDED_MEMBERS) delete json[name];
  const isElastic = json.phases !== undefined;
  const policy = { seqNo: 0, updatedAt: 0, templatedAt: 0, text: stringifyJson(json), isElastic };
  if (isElastic) parsePhases(json);
  else policyOf(policy);
  return policy;
}

async function preview(
  index: Index,
  policy: StoredPolicy,
  indices: Indices,
  nodeState: NodeState,
): Promise<JsonOutput> {
  const actions: JsonOutput[] = [];
  let record = entering({ ...newRecord(index, ''), policy }, policyOf(policy).defaultState);
  const ending = (message: string): JsonOutput => ({ actions, state: record.state?.name, message });
  let wouldRollOver = false;
  for (let steps = 0; steps < MOST_STEPS_PER_RUN; steps++) {
    const step = { index, record, indices, nodeState: () => nodeState, handOver: () => Promise.resolve() };
    const action = stateOf(record)?.actions.at(record.action.position);
    if (!action) {
      const next = await advance(step);
      if (next.state === record.state) return ending(next.isCompleted ? 'The policy is completed' : next.message);
      record = next;
      continue;
    }
    const outcome: Outcome | undefined = await action.run
      .check?.({ ...step, wouldRollOver })
      .catch((error: unknown) => waiting(`[${action.name}] would fail: ${messageOf(error)}`));
    if (outcome?.isDone === false) return ending(outcome.message);
    if (!outcome) actions.push({ state: record.state?.name, action: action.name });
    const rollsOver: boolean = action.name === 'rollover' && (outcome?.hasRolledOver ?? !outcome);
    wouldRollOver ||= rollsOver;
    record = afterAction(rollsOver ? { ...record, rolledOverAt: Date.now() } : record, '');
  }
  return ending('It would go on at the next run');
}
