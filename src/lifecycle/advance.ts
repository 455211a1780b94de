import type { NodeState } from '../backend/node-state.ts';
import { messageOf } from '../common/errors.ts';
import { anyMet, labelOf } from './conditions.ts';
import { actionAt, policiesOf, type Managed } from './managed.ts';
import type { PolicyAction, State } from './policy-parts.ts';
import { policyOf } from './policy.ts';
import type { Step } from './step.ts';

/** States that lead to each other without a condition would never let go. */
export const MOST_STEPS_PER_RUN = 32;

export function stateOf({ policy, state }: Managed): State | undefined {
  return policy && state && policyOf(policy).states.get(state.name);
}

/** Takes one step of a policy, and gives the record after it. */
export async function advance(step: Step): Promise<Managed> {
  const { record } = step;
  if (record.isElastic && step.index.settings['index.lifecycle.skip'] === 'true')
    return { ...record, message: 'Waiting, while [index.lifecycle.skip] is set' };
  const state = stateOf(record);
  const action = state?.actions.at(record.action.position);
  if (action) return record.action.hasFailed ? record : runAction(action, step);
  if (!state || record.change) return switchPolicy(record, step.nodeState());
  if (state.transitions.length === 0) return { ...record, isCompleted: true };
  try {
    for (const { to, conditions } of state.transitions) if (await anyMet(conditions, step)) return entering(record, to);
  } catch (error) {
    return { ...record, message: `The conditions cannot be checked: ${messageOf(error)}` };
  }
  const ways = state.transitions.map(({ to, conditions }) => `for ${labelOf(conditions)} to go to [${to}]`);
  return { ...record, message: `Waiting ${ways.join(', or ')}` };
}

export function entering(record: Managed, name: string): Managed {
  return {
    ...record,
    state: { name, startedAt: Date.now() },
    action: actionAt(0),
    message: `Entered the state [${name}]`,
    isCompleted: undefined,
  };
}

export function afterAction(record: Managed, message: string): Managed {
  return { ...record, action: actionAt(record.action.position + 1), message };
}

/** Starts on a policy's present version. A state that it has too goes on with its transitions. */
function switchPolicy(record: Managed, nodeState: NodeState): Managed {
  const { policyId, state: asked } = record.change ?? { policyId: record.policyId, state: undefined };
  // One of Elasticsearch's policies comes with the record, if it exists.
  const stored = record.isElastic ? undefined : policiesOf(nodeState).get(policyId);
  if (!stored) return { ...record, message: `Waiting for the policy [${policyId}], which does not exist` };
  const { states, defaultState } = policyOf(stored);
  const switched = { ...record, policyId, policy: stored, change: undefined, isCompleted: undefined };
  if (asked !== undefined && !states.has(asked))
    return { ...record, message: `Waiting for the policy [${policyId}] to have the state [${asked}]` };
  const same = asked === undefined && record.state && states.get(record.state.name);
  return same
    ? { ...switched, action: { ...record.action, position: same.actions.length } }
    : entering(switched, asked ?? defaultState);
}

async function runAction(action: PolicyAction, step: Step): Promise<Managed> {
  const { record } = step;
  const { startedAt, retries, retriedAt = 0 } = record.action;
  const failing = (reason: string): Managed => ({
    ...record,
    action: { ...record.action, hasFailed: true },
    message: `[${action.name}] has failed: ${reason}`,
  });
  if (retries > 0 && Date.now() < retriedAt + action.pauseAfter(retries)) return record;
  try {
    const { isDone, message, hasRolledOver } = await action.run(step);
    if (isDone)
      return afterAction(
        hasRolledOver ? { ...record, rolledOverAt: record.rolledOverAt ?? Date.now() } : record,
        message,
      );
    return Date.now() - startedAt > action.timeoutMillis
      ? failing(`its timeout has passed. ${message}`)
      : { ...record, message };
  } catch (error) {
    if (retries >= action.mostRetries || Date.now() - startedAt > action.timeoutMillis)
      return failing(messageOf(error));
    const next = { ...record.action, retries: retries + 1, retriedAt: Date.now() };
    return { ...record, action: next, message: `[${action.name}] will be tried again: ${messageOf(error)}` };
  }
}
