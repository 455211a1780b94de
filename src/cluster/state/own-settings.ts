import type { BackgroundJob } from '../../backend/feature-host.ts';
import { clusterSettingsOf, LIFETIMES } from '../../backend/cluster-settings.ts';
import { marked } from '../../backend/node-state.ts';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject, type JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { applyChanges, expandResets, flattenSettings, type SettingChanges } from '../../settings/flatten.ts';
import { defaultSettings, renderSettings } from '../../settings/index-settings.ts';
import { findSetting } from '../../settings/registry.ts';
import { isSecret, REMOTE_PREFIX } from '../../settings/replication-definitions.ts';
import { parseValue, type Settings } from '../../settings/settings.ts';
import type { GatewayAction, GatewayParts } from '../gateway-parts.ts';
import { jsonIn, type Upstream } from '../upstream.ts';

/** The groups of settings that OpenSearch does not have. All others are the cluster's. */
const OWN_GROUPS = [
  'native.',
  'bpack.',
  'flowcontrol.',
  'remote_sync.',
  REMOTE_PREFIX,
  'low_cost.',
  'index.frozen.',
  'search.isolator.',
  'search.slowlog.',
  'plugins.index_state_management.job_interval',
  'opendistro.index_state_management.job_interval',
];
/** When a transient setting was last stored, by the cluster's clock. */
const TRANSIENT_SINCE = 'transientSince';

const isOwn = (name: string): boolean => OWN_GROUPS.some((group) => name.startsWith(group));
const pick = <Value>(all: Iterable<[string, Value]>, keeps: (name: string) => boolean): Map<string, Value> =>
  new Map([...all].filter(([name]) => keeps(name)));

export const getClusterSettings: GatewayAction = async (call, { upstream, state, settings }) => {
  const stored = clusterSettingsOf(await state.loaded());
  const flat = new Params(call.params, call.url).boolean('flat_settings') ?? false;
  const [persistent, transient] = LIFETIMES.map((lifetime) => stored.get(lifetime) ?? {});
  const unset = (name: string): boolean => isOwn(name) && !(name in persistent || name in transient);
  const defaults = Object.fromEntries(pick(Object.entries({ ...defaultSettings({}, 'node'), ...settings }), unset));
  return upstream.forwardAndEdit(call, {}, (json) => merged(json, { persistent, transient, defaults }, flat));
};

/** Ballast's part is checked first and stored last, so a request that either side refuses changes nothing. */
export const putClusterSettings: GatewayAction = async (call, { upstream, state }) => {
  const body = await call.readBody();
  const json = jsonIn(body);
  const given = LIFETIMES.map((lifetime) => member(json, lifetime)).map((part): SettingChanges =>
    isJsonObject(part) ? flattenSettings(part) : new Map<string, null>(),
  );
  const stored = clusterSettingsOf(await state.refresh());
  const own = LIFETIMES.map((lifetime, i) =>
    pick(expandResets(given[i], Object.keys(stored.get(lifetime) ?? {})), isOwn),
  );
  if (given.every((changes, i) => own[i].size === 0 && ![...changes.keys()].some(isOwn)))
    return upstream.forward(call, { body });
  LIFETIMES.forEach((lifetime, i) => check(own[i], lifetime));

  const flat = new Params(call.params, call.url).boolean('flat_settings') ?? false;
  const finish = async (answer: Json): Promise<JsonOutput> => {
    const since = own[1].size > 0 && Math.max(...(await nodeTimes(upstream)).map(({ now }) => now));
    await state.change((draft) => {
      for (const [i, lifetime] of LIFETIMES.entries()) {
        const current = JSON.parse(draft.clusterSettings.get(lifetime) ?? '{}') as Settings;
        draft.clusterSettings.set(lifetime, JSON.stringify(applyChanges(current, withSecretsMarked(own[i]))));
      }
      if (since) draft.counters.set(TRANSIENT_SINCE, String(since));
    });
    return merged(answer, { persistent: applyChanges({}, own[0]), transient: applyChanges({}, own[1]) }, flat);
  };
  const [persistent, transient] = given.map((changes) => pick(changes, (name) => !isOwn(name)));
  if (persistent.size + transient.size === 0)
    return jsonReply(await finish({ acknowledged: true, persistent: {}, transient: {} }));
  return upstream.forwardAndEdit(call, { body: stringifyJson({ ...(json as object), persistent, transient }) }, finish);
};

/** Transient settings end when the cluster restarts, which shows as no node being as old as they are. */
export function endingTransientSettings({ upstream, state }: Pick<GatewayParts, 'upstream' | 'state'>): BackgroundJob {
  return {
    name: 'transient-settings',
    async run(isHeld) {
      const since = (await state.loaded()).counters.get(TRANSIENT_SINCE);
      if (since === undefined) return;
      const times = await nodeTimes(upstream);
      if (times.length === 0 || times.some(({ started }) => started <= Number(since)) || !isHeld()) return;
      await state.change(({ counters, clusterSettings }) => {
        if (counters.get(TRANSIENT_SINCE) !== since) return;
        counters.delete(TRANSIENT_SINCE);
        clusterSettings.delete('transient');
      });
    },
  };
}

function withSecretsMarked(changes: SettingChanges): SettingChanges {
  return new Map(
    [...changes].map(([name, value]) => [name, isSecret(name) && typeof value === 'string' ? marked(value) : value]),
  );
}

async function nodeTimes(upstream: Upstream): Promise<{ now: number; started: number }[]> {
  const json = await upstream.get(
    'GET /_nodes/stats/jvm?filter_path=nodes.*.jvm.timestamp,nodes.*.jvm.uptime_in_millis',
  );
  return entriesIn(member(json, 'nodes')).map(([, node]) => {
    const now = Number(member(node, 'jvm', 'timestamp'));
    return { now, started: now - Number(member(node, 'jvm', 'uptime_in_millis')) };
  });
}

function merged(answer: Json, own: Readonly<Record<string, Settings>>, flat: boolean): JsonOutput {
  const parts = entriesIn(answer).map(([name, part]): [string, JsonOutput] => [
    name,
    isJsonObject(part) && Object.hasOwn(own, name)
      ? overlaid(part, renderSettings(own[name], { flat }) as JsonObject)
      : part,
  ]);
  return new Map(parts);
}

/** Both have settings in the group `search`. */
function overlaid(below: JsonObject, above: JsonObject): JsonObject {
  for (const [key, value] of Object.entries(above)) {
    const other = below[key];
    below[key] = isJsonObject(other) && isJsonObject(value) ? overlaid(other, value) : value;
  }
  return below;
}

function check(changes: SettingChanges, lifetime: string): void {
  for (const [name, value] of changes) {
    const definition = findSetting(name, 'node');
    if (!definition?.dynamic) throw new ApiError('settings_exception', `${lifetime} setting [${name}], not recognized`);
    if (value !== null) parseValue(definition, value, name);
  }
}
