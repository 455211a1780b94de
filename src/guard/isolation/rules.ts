import { readSetting, type Settings, type SettingValue } from '../../settings/settings.ts';

/** The isolator's settings, read once for each change. A threshold that is switched off is infinite. */
export interface Rules {
  readonly isEnabled: boolean;
  readonly largeBytes: number;
  readonly largeMillis: number;
  readonly poolShare: number;
  readonly heapShare: number;
  readonly mostPooled: number;
  readonly strategy: SettingValue<'search.isolator.strategy'>;
  readonly slackShare: number;
  readonly mostRecords: number;
  readonly longestMillis: number;
  readonly slowMillis: number;
}

export function rulesOf(settings: Settings): Rules {
  const isEnabled = readSetting(settings, 'search.isolator.enabled');
  const slowMillis = readSetting(settings, 'search.slowlog.threshold');
  return {
    largeBytes: isEnabled ? readSetting(settings, 'search.isolator.memory.task.limit') : Infinity,
    largeMillis: isEnabled ? readSetting(settings, 'search.isolator.time.management') : Infinity,
    isEnabled,
    poolShare: readSetting(settings, 'search.isolator.memory.pool.limit'),
    heapShare: readSetting(settings, 'search.isolator.memory.heap.limit'),
    mostPooled: readSetting(settings, 'search.isolator.count.limit'),
    strategy: readSetting(settings, 'search.isolator.strategy'),
    slackShare: readSetting(settings, 'search.isolator.strategy.ratio'),
    mostRecords: readSetting(settings, 'search.isolator.log.count'),
    longestMillis: readSetting(settings, 'search.isolator.time.enabled')
      ? readSetting(settings, 'search.isolator.time.limit')
      : Infinity,
    slowMillis: slowMillis < 0 ? Infinity : slowMillis,
  };
}
