import { readSetting, type Settings } from '../settings/settings.ts';

/** As an index's settings ask for them. One node serves the primaries, and has nowhere to put replicas. */
export interface ShardCounts {
  readonly primaries: number;
  readonly replicasEach: number;
}

export function shardCountsOf(settings: Settings): ShardCounts {
  const expansion = /^(\d+)-/.exec(String(settings['index.auto_expand_replicas']));
  return {
    primaries: readSetting(settings, 'index.number_of_shards'),
    replicasEach: expansion ? Number(expansion[1]) : readSetting(settings, 'index.number_of_replicas'),
  };
}

/** The `_shards` member of a reply about whole indices. */
export function summarizeShards(all: readonly Settings[]): { total: number; successful: number; failed: number } {
  const summary = { total: 0, successful: 0, failed: 0 };
  for (const { primaries, replicasEach } of all.map(shardCountsOf)) {
    summary.total += primaries * (1 + replicasEach);
    summary.successful += primaries;
  }
  return summary;
}
