import { clusterSettingsOf, LIFETIMES } from '../../backend/cluster-settings.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { Params } from '../../request/params.ts';
import { defaultSettings, renderSettings } from '../../settings/index-settings.ts';
import type { MainAction } from '../actions/engine-parts.ts';

/** As in OpenSearch, what the node was started with counts among the defaults. */
export const getClusterSettings: MainAction = (call, { state, startSettings }) => {
  const params = new Params(call.params, call.url);
  const flat = params.boolean('flat_settings') ?? false;
  const withDefaults = params.boolean('include_defaults');
  params.accept('local', ...CLUSTER_TIMEOUTS);
  params.finish();
  const [persistent, transient] = LIFETIMES.map((lifetime) => clusterSettingsOf(state).get(lifetime) ?? {});
  const defaults = Object.entries({ ...defaultSettings({}, 'node'), ...startSettings }).filter(
    ([name]) => !(name in persistent || name in transient),
  );
  return jsonReply({
    persistent: renderSettings(persistent, { flat }),
    transient: renderSettings(transient, { flat }),
    defaults: withDefaults ? renderSettings(Object.fromEntries(defaults), { flat }) : undefined,
  });
};
