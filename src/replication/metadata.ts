import { matchesGlob } from '../common/glob.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonObject } from '../json/value.ts';
import type { SettingChanges } from '../settings/flatten.ts';
import { textOf, type Settings } from '../settings/settings.ts';
import type { SyncTask } from './records.ts';
import type { Described, Side } from './sides.ts';

export const LEADER_SETTING = 'index.remote_sync.leader';

/** These belong to a server: where and when it made the index, what it has done to it, and its policy. */
const NEVER =
  /^index\.(uuid|provided_name|creation_date|history|version|resize|shrink|replication|remote_store|verified_before_close|blocks|store\.type|searchable_snapshot|freezing|frozen_\w+|frozen\.(archived|restored_until)|remote_sync|plugins|opendistro|lifecycle|routing\.allocation\.(initial_recovery|exclude\.ballast))(\.|$)/;
const ONLY_AT_FIRST =
  /^index\.(number_of_(shards|replicas|routing_shards)|auto_expand_replicas|soft_deletes\.enabled)$/;
/** The mapping needs these, so they come whether or not settings are synced. */
const OF_THE_MAPPING = /^index\.(analysis|similarity|mapping)\.|^index\.max_(ngram|shingle)_diff$/;
/** Copied documents have been through their pipelines, and one that comes back may have a lower version than its tombstone. */
const WHILE_COPYING_DOCUMENTS: Settings = { 'index.final_pipeline': '_none', 'index.gc_deletes': '0s' };

export function leaderLabelOf({ remote, remoteIndex }: SyncTask): string {
  return `${remote}:${remoteIndex}`;
}

/** What a follower's settings must become. Without any, it is being created. */
export function settingChanges(task: SyncTask, leader: Settings, own: Settings | undefined): SettingChanges {
  const { syncsSettings, included, excluded, settings: overrides } = task.options;
  const matches = (patterns: readonly string[], name: string): boolean =>
    patterns.some((pattern) => matchesGlob(pattern, name));
  const comes = (name: string): boolean => {
    if (NEVER.test(name) || (own && ONLY_AT_FIRST.test(name))) return false;
    if (OF_THE_MAPPING.test(name) || name === 'index.number_of_shards') return true;
    return !matches(excluded, name) && (!own || (syncsSettings && matches(included, name)));
  };
  const wanted = new Map(
    Object.keys({ ...own, ...leader }).flatMap((name) => (comes(name) ? [[name, leader[name] ?? null] as const] : [])),
  );
  // Overrides are set when the task is given, and are the user's to change from then on.
  for (const name of Object.keys(overrides)) wanted.delete(name);
  const fixed = {
    ...(!own && overrides),
    ...(task.mode === 'documents' && WHILE_COPYING_DOCUMENTS),
    [LEADER_SETTING]: leaderLabelOf(task),
  };
  const spelt = (value: Settings[string] | null | undefined): string | undefined =>
    value === null || value === undefined ? undefined : textOf(value);
  return new Map(
    [...new Map([...wanted, ...Object.entries(fixed)])].filter(([name, value]) => spelt(value) !== spelt(own?.[name])),
  );
}

/** What the settings that are set only while documents are copied go back to. */
export function withheldFrom(leader: Settings, task: SyncTask): Settings {
  const all = { ...leader, ...task.options.settings };
  return Object.fromEntries(
    Object.keys(WHILE_COPYING_DOCUMENTS).flatMap((name) => (name in all ? [[name, all[name]]] : [])),
  );
}

export function releasedSettings({ mode, withheld }: SyncTask): SettingChanges {
  const restored = Object.keys(mode === 'documents' ? WHILE_COPYING_DOCUMENTS : {}).map(
    (name) => [name, withheld?.[name] ?? null] as const,
  );
  return new Map([...restored, [LEADER_SETTING, null], ['index.blocks.write', null]]);
}

/** Aliases that were made on the follower stay. Returns the names of those that came from the leader. */
export async function syncAliases(
  task: SyncTask,
  leader: JsonObject,
  own: Described,
  { indices, index }: Side,
): Promise<string[]> {
  // A promoted follower has its old leader's name as an alias.
  const wanted = Object.entries(leader).filter(([alias]) => alias !== index);
  const names = wanted.map(([alias]) => alias);
  const isSet = (alias: string): boolean => Object.hasOwn(own.aliases, alias);
  const actions = [
    ...task.aliases.flatMap((alias) => (isSet(alias) && !names.includes(alias) ? { remove: { index, alias } } : [])),
    ...wanted.flatMap(([alias, options]) =>
      isSet(alias) && stringifyJson(own.aliases[alias]) === stringifyJson(options)
        ? []
        : { add: { ...(options as JsonObject), index, alias } },
    ),
  ];
  if (actions.length > 0) await indices.ask('aliases.update', {}, { actions });
  return names;
}

export async function setClosed({ indices, index }: Side, isClosed: boolean): Promise<void> {
  await indices.ask(isClosed ? 'indices.close' : 'indices.open', { index });
}
