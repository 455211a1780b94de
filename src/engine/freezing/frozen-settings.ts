import { ARCHIVED_SETTING, FROZEN_SETTING } from '../../backend/cold-tier.ts';
import { illegalArgument } from '../../common/errors.ts';
import { indexFrozen } from '../../index/index-errors.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import { applyChanges } from '../../settings/flatten.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';

export const FREEZING_SETTING = 'index.freezing';
export const RESTORED_SETTING = 'index.frozen.restored_until';
export const WRITE_BLOCK = 'index.blocks.write';

export function frozenSettings(frozenAt: number): Record<string, string | null> {
  return {
    [FREEZING_SETTING]: null,
    [FROZEN_SETTING]: 'true',
    [WRITE_BLOCK]: 'true',
    'index.frozen_date': String(frozenAt),
    'index.store.type': 'obs',
  };
}

/** Takes back all that freezing and archiving set. */
export const THAWED: Record<string, null> = Object.fromEntries(
  [...Object.keys(frozenSettings(0)), ARCHIVED_SETTING, RESTORED_SETTING].map((name) => [name, null]),
);

export function isFrozenOrFreezing(settings: Settings): boolean {
  return settings[FROZEN_SETTING] === 'true' || settings[FREEZING_SETTING] === 'true';
}

/** For a local copy of the index. */
export function thawed(settings: Settings): Settings {
  return isFrozenOrFreezing(settings) ? applyChanges(settings, new Map(Object.entries(THAWED))) : settings;
}

export function isInArchive(settings: Settings): boolean {
  return settings[ARCHIVED_SETTING] === 'true' && (readSetting(settings, RESTORED_SETTING) ?? 0) <= Date.now();
}

export function checkStaysBlocked(metadata: IndexMetadata, updated: Settings): void {
  if (isFrozenOrFreezing(metadata.settings) && updated[WRITE_BLOCK] !== 'true')
    throw indexFrozen(metadata, 'made writable');
}

export function checkCanOpen({ name, settings }: IndexMetadata): void {
  if (!isInArchive(settings)) return;
  throw illegalArgument(
    `the index [${name}] is archived: send [POST /${name}/_freeze_archive_restore], and it will open by itself`,
  );
}
