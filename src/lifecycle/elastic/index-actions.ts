import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { stateOf } from '../advance.ts';
import { recordOf } from '../attach.ts';
import type { IndexAction } from '../index-actions.ts';
import type { Index, Indices } from '../../backend/indices.ts';
import { ELASTIC_POLICY_SETTING } from '../policy-settings.ts';
import { managedOf, storeManaged } from '../managed.ts';
import { lifecycleDateOf } from './phases.ts';

export const explainPhases: IndexAction = async (call, { state }, indices) => {
  const params = new Params(call.params, call.url);
  const [onlyManaged, onlyErrors] = [params.boolean('only_managed'), params.boolean('only_errors')];
  const shown = (await namedIn(params, indices)).flatMap((index): [string, JsonOutput][] => {
    const record = recordOf(index, state);
    if (!record?.isElastic)
      return onlyManaged || onlyErrors ? [] : [[index.name, { index: index.name, managed: false }]];
    const { action, message } = record;
    const name = stateOf(record)?.actions.at(action.position)?.name ?? 'complete';
    if (onlyErrors && record.policy && action.retries === 0) return [];
    const explained = {
      index: index.name,
      managed: true,
      policy: record.policyId,
      index_creation_date_millis: record.createdAt,
      lifecycle_date_millis: lifecycleDateOf({ index, record }),
      phase: record.state?.name,
      phase_time_millis: record.state?.startedAt,
      action: name,
      action_time_millis: action.startedAt,
      step: action.retries > 0 ? 'ERROR' : name,
      failed_step_retry_count: action.retries || undefined,
      step_info: { message },
    };
    return [[index.name, explained]];
  });
  return jsonReply({ indices: new Map(shown) });
};

export const removePhases: IndexAction = async (call, host, indices) => {
  for (const index of await namedIn(new Params(call.params, call.url), indices)) {
    if (index.settings[ELASTIC_POLICY_SETTING]) await indices.change(index, { [ELASTIC_POLICY_SETTING]: null });
    // The runner may store a last step meanwhile. Without the setting, that record does not count.
    const stored = managedOf(host.state).get(index.uuid);
    if (stored?.isElastic) await storeManaged(host, index.uuid, undefined, stored).catch(() => undefined);
  }
  return jsonReply({ has_failures: false, failed_indexes: [] });
};

function namedIn(params: Params, indices: Indices): Promise<Index[]> {
  const expression = params.required('index');
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  return indices.list(expression, 'open,closed');
}
