import { clusterSettingsOf, LIFETIMES } from '../../backend/cluster-settings.ts';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError, unsupported, validationFailed } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { applyChanges, expandResets, flattenSettings, type SettingChanges } from '../../settings/flatten.ts';
import { renderSettings } from '../../settings/index-settings.ts';
import { findSetting } from '../../settings/registry.ts';
import { parseValue } from '../../settings/settings.ts';
import { isUnsupported } from '../../settings/unknown-setting.ts';
import { checkClusterBlocks } from '../names/access.ts';
import { finishParams, inTurn, requiredObjectBody } from '../write-thread/administration.ts';

export const putClusterSettings = inTurn(async (call) => {
  const { params, catalog } = call;
  const flat = params.boolean('flat_settings') ?? false;
  finishParams(params);
  const members = new Members(requiredObjectBody(call), 'cluster_update_settings_request', 'x_content_parse_exception');
  const given = LIFETIMES.map((lifetime) => flattenSettings(members.object(lifetime) ?? {}));
  members.finish();
  if (given.every(({ size }) => size === 0)) throw validationFailed('no settings to update');

  const updates = LIFETIMES.map((lifetime, i) => {
    const current = clusterSettingsOf(catalog.state.current).get(lifetime) ?? {};
    const changes = expandResets(given[i], Object.keys(current));
    check(changes, lifetime);
    return { lifetime, changes, updated: applyChanges(current, changes) };
  });
  // A block must not keep itself from being lifted.
  if (!updates.some(({ changes }) => [...changes.keys()].some((name) => name.startsWith('cluster.blocks.'))))
    checkClusterBlocks(catalog.settings, 'writeMetadata');
  await catalog.changeState((draft) => {
    for (const { lifetime, updated } of updates) draft.clusterSettings.set(lifetime, JSON.stringify(updated));
  });
  const [persistent, transient] = updates.map(({ changes }) => renderSettings(applyChanges({}, changes), { flat }));
  return jsonReply({ acknowledged: true, persistent, transient });
});

function check(changes: SettingChanges, lifetime: string): void {
  for (const [name, value] of changes) {
    // What Ballast does not have is at its default already.
    if (isUnsupported(name, 'node')) {
      if (value === null) continue;
      throw unsupported(`setting [${name}]`);
    }
    const definition = findSetting(name, 'node');
    if (!definition?.dynamic) {
      const problem = definition ? 'not dynamically updateable' : 'not recognized';
      throw new ApiError('settings_exception', `${lifetime} setting [${name}], ${problem}`);
    }
    if (value !== null) parseValue(definition, value, name);
  }
}
