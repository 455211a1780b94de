import type { NodeState } from '../backend/node-state.ts';
import { matchesGlob } from '../common/glob.ts';
import { stateOf } from './advance.ts';
import { FIRST_PHASE } from './elastic/phases.ts';
import { streamNameOf, type Index } from '../backend/indices.ts';
import { ELASTIC_POLICY_SETTING, policySetting } from './policy-settings.ts';
import { actionAt, elasticPoliciesOf, managedOf, policiesOf, type Managed } from './managed.ts';
import { policyOf } from './policy.ts';

export function newRecord(index: Index, policyId: string): Managed {
  return {
    index: index.name,
    policyId,
    action: actionAt(0),
    createdAt: index.createdAt,
    message: 'Waiting for the first run',
  };
}

/** The record that an index has, or gets at the next run by its settings or a policy's template. */
export function recordOf(index: Index, state: NodeState): Managed | undefined {
  const records = managedOf(state);
  const known = records.get(index.uuid);
  const elasticName = index.settings[ELASTIC_POLICY_SETTING];
  if (known && !known.isElastic) return known;
  if (known && elasticName) return following(known, elasticName, state);
  // One that a policy is shrinking into gets its source's record.
  if (index.name.startsWith('shrink-') && records.get(index.settings['index.resize.source.uuid'] ?? ''))
    return undefined;
  if (elasticName && !policySetting(index, 'policy_id')) {
    const first = { name: FIRST_PHASE, startedAt: index.createdAt };
    return following({ ...newRecord(index, elasticName), state: first, isElastic: true }, elasticName, state);
  }
  const policyId = policySetting(index, 'policy_id') ?? (known === null ? undefined : templatedPolicy(index, state));
  return policyId === undefined ? undefined : newRecord(index, policyId);
}

/** On a new version of the policy, an index begins its phase again, unless it has finished that. */
function following(record: Managed, policyId: string, state: NodeState): Managed {
  const stored = elasticPoliciesOf(state).get(policyId);
  if (record.policyId === policyId && record.policy?.text === stored?.text) return record;
  const updatedAt = Date.parse(stored?.modified ?? '');
  const policy = stored && {
    seqNo: stored.version - 1,
    updatedAt,
    templatedAt: updatedAt,
    text: stored.text,
    isElastic: true,
  };
  const next = { ...record, policyId, policy, isCompleted: undefined };
  const actionsOf = (each: Managed): number | undefined => stateOf(each)?.actions.length;
  const isPast = record.action.position >= (actionsOf(record) ?? Infinity);
  return { ...next, action: actionAt(isPast ? (actionsOf(next) ?? 0) : 0) };
}

/** A name that starts with a dot needs a pattern that does. */
function templatedPolicy(index: Index, state: NodeState): string | undefined {
  const name = streamNameOf(index) ?? index.name;
  const matches = (pattern: string): boolean =>
    (pattern.startsWith('.') || !name.startsWith('.')) && matchesGlob(pattern, name);
  const candidates = [...policiesOf(state)]
    .filter(([, stored]) => stored.templatedAt <= index.createdAt)
    .flatMap(([id, stored]) =>
      policyOf(stored)
        .templates.filter(({ patterns }) => patterns.some(matches))
        .map(({ priority }) => ({ id, priority })),
    );
  return candidates.sort((a, b) => b.priority - a.priority).at(0)?.id;
}
