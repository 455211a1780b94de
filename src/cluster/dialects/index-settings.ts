import { ApiError } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { flattenIndexSettings, type SettingChanges } from '../../settings/flatten.ts';
import { findSetting } from '../../settings/registry.ts';
import { parseValue, type Settings } from '../../settings/settings.ts';
import { unknownSetting } from '../../settings/unknown-setting.ts';

/*
 * OpenSearch refuses index settings that it does not know, but takes any node attribute in an allocation filter.
 * Ballast's own are carried as filters on attributes that no node has. So they go wherever the index's other settings
 * go, in the same step: through templates, rollovers, clones and snapshots.
 */
export const CARRIER = 'index.routing.allocation.exclude.ballast.';
/** Lists the settings that the gateway added, which are not shown. */
const ADDED = `${CARRIER}added`;
const SIMILARITY = 'index.similarity.default.';

const isOwn = (name: string, value: unknown): boolean =>
  /^index\.(vector($|\.)|bpack\.|lifecycle\.|frozen[._]|low_cost\.|remote_sync\.|cluster\.field$|search\.turbo\.)/.test(
    name,
  ) ||
  (name === 'index.codec' && value === 'bpack_knn_hnsw');

/** With an end of its own, no carried name is the start of another, so they all nest. */
export function carriedName(name: string): string {
  return `${CARRIER}${name.slice('index.'.length)}.value`;
}

export function changesIn(json: Json | undefined): SettingChanges {
  return isJsonObject(json) ? flattenIndexSettings(json) : new Map<string, string>();
}

export function hasOwnSettings(changes: SettingChanges): boolean {
  return [...changes].some(([name, value]) => isOwn(name, value));
}

/** Checks Ballast's own settings, and gives all as the cluster takes them. `added` fills in those that are not given. */
export function toRemoteSettings(changes: SettingChanges, added: Settings = {}): JsonObject {
  const remote: JsonObject = {};
  for (const [name, value] of changes) {
    const own = isOwn(name, value);
    const definition = own ? findSetting(name, 'index') : undefined;
    if (own && !definition) throw unknownSetting(name, 'index');
    if (definition?.private) throw new ApiError('settings_exception', `the setting [${name}] is managed by Ballast`);
    if (definition && value !== null) parseValue(definition, value, name);
    if (own) remote[carriedName(name)] = value === null ? null : [value].flat().join();
    else remote[name] = value as Json;
  }
  const missing = Object.entries(added).filter(([name]) => !changes.has(name));
  for (const [name, value] of missing) remote[name] = value as Json;
  if (missing.length > 0) remote[ADDED] = missing.map(([name]) => name).join();
  return remote;
}

/** The settings as they were written. */
export function fromRemoteSettings(json: Json | undefined): Settings {
  const remote = changesIn(json);
  const hidden = [ADDED, ...String(remote.get(ADDED)).split(',')];
  const shown = [...remote].flatMap(([name, value]): [string, Settings[string]][] => {
    if (value === null || hidden.includes(name)) return [];
    if (!name.startsWith(CARRIER)) return [[name, value]];
    const own = `index.${name.slice(CARRIER.length, -'.value'.length)}`;
    return [[own, own === 'index.cluster.field' && value.includes(',') ? String(value).split(',') : value]];
  });
  return Object.fromEntries(shown);
}

export function choosesSimilarity(changes: SettingChanges): boolean {
  return [...changes.keys()].some((name) => name.startsWith(SIMILARITY));
}

/** Makes an index score as the built-in engine does. */
export const ELASTIC_SCORES = { [`${SIMILARITY}type`]: 'LegacyBM25' };
