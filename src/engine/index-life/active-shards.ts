import { illegalArgument } from '../../common/errors.ts';
import type { Params } from '../../request/params.ts';
import type { Settings } from '../../settings/settings.ts';
import { shardCountsOf } from '../shard-counts.ts';

/** Reads `wait_for_active_shards`. Only one copy is ever active, so whether an index has enough is known at once. */
export function readActiveShards(params: Params): (settings: Settings) => boolean {
  const wanted = params.string('wait_for_active_shards') ?? '1';
  if (wanted === 'all') return (settings) => shardCountsOf(settings).replicasEach === 0;
  if (/^\d+$/.test(wanted)) return () => Number(wanted) <= 1;
  if (wanted === 'index-setting') return () => true;
  throw illegalArgument(`cannot parse ActiveShardCount[${wanted}]`);
}
