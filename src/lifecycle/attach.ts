import type { NodeState } from '../backend/node-state.ts';
import { matchesGlob } from '../common/glob.ts';
import { policySetting, streamNameOf, type Index } from './indices.ts';
import { actionAt, managedOf, policiesOf, type Managed } from './managed.ts';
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
  if (known) return known;
  // One that a policy is shrinking into gets its source's record.
  if (index.name.startsWith('shrink-') && records.get(index.settings['index.resize.source.uuid'] ?? ''))
    return undefined;
  const policyId = policySetting(index, 'policy_id') ?? (known === null ? undefined : templatedPolicy(index, state));
  return policyId === undefined ? undefined : newRecord(index, policyId);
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
