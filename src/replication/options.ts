import { illegalArgument } from '../common/errors.ts';
import type { JsonOutputObject } from '../json/value.ts';
import type { Members } from '../request/members.ts';
import { applyChanges, flattenIndexSettings } from '../settings/flatten.ts';
import type { SyncOptions } from './records.ts';

const FIXED =
  /^index\.(number_of_shards|version\.created|uuid|creation_date|soft_deletes\.enabled|blocks\..*|sort\..*|cluster\..*|remote_sync\.(leader|fork))$/;

export function required(body: Members, name: string): string {
  const value = body.string(name);
  if (!value) throw illegalArgument(`[${name}] is required`);
  return value;
}

/** A list, or one text with commas. */
export function listIn(body: Members, name: string): string[] | undefined {
  return body.strings(name)?.flatMap((each) => each.split(',').flatMap((item) => item.trim() || []));
}

export function readOptions(body: Members): SyncOptions {
  const settings = applyChanges({}, flattenIndexSettings(body.object('settings') ?? {}));
  const fixed = Object.keys(settings).find((name) => FIXED.test(name));
  if (fixed !== undefined) throw illegalArgument(`a follower cannot have a [${fixed}] of its own`);
  return {
    settings,
    syncsSettings: body.boolean('settings_sync_enable') ?? false,
    included: listIn(body, 'settings_sync_patterns') ?? ['*'],
    excluded: listIn(body, 'settings_sync_exclude_patterns') ?? [],
    syncsAliases: body.boolean('alias_sync_enable') ?? false,
    syncsState: body.boolean('state_sync_enable') ?? false,
  };
}

export function renderOptions(options: SyncOptions): JsonOutputObject {
  return {
    settings: options.settings,
    settings_sync_enable: options.syncsSettings,
    settings_sync_patterns: options.included,
    settings_sync_exclude_patterns: options.excluded,
    alias_sync_enable: options.syncsAliases,
    state_sync_enable: options.syncsState,
  };
}
