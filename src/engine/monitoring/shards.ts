import { illegalArgument } from '../../common/errors.ts';
import { Stat } from '../../index/activity.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import type { IndexView } from '../protocol.ts';
import { shardCountsOf, summarizeShards } from '../shard-counts.ts';

/** One of the copies that an index's settings ask for. The first primary has all the data, and the others none. */
export interface ShardCopy {
  readonly view: IndexView;
  readonly shard: number;
  readonly isPrimary: boolean;
  readonly isStarted: boolean;
  /** The index, or nothing. */
  readonly contents: readonly IndexView[];
}

/** Settings may ask for billions of replicas. */
const MOST_LISTED = 200_000;

export function copiesOf(views: readonly IndexView[]): ShardCopy[] {
  const { total } = summarizeShards(views.map(({ metadata }) => metadata.settings));
  if (total > MOST_LISTED) throw illegalArgument(`[${total}] shards are too many to list; name fewer indices`);
  return views.flatMap(primariesOf).flatMap((primary) => {
    const replica = { ...primary, isPrimary: false, isStarted: false, contents: [] };
    return [primary, ...new Array<ShardCopy>(shardCountsOf(primary.view.metadata.settings).replicasEach).fill(replica)];
  });
}

export function primariesOf(view: IndexView): ShardCopy[] {
  return Array.from({ length: shardCountsOf(view.metadata.settings).primaries }, (_, shard) => ({
    view,
    shard,
    isPrimary: true,
    isStarted: !view.failure,
    contents: shard === 0 ? [view] : [],
  }));
}

/** Lists copies by the number of their shard. */
export function byShard(copies: readonly ShardCopy[], render: (copy: ShardCopy) => JsonOutput): JsonOutput {
  const lists = new Map<string, JsonOutput[]>();
  for (const copy of copies) {
    const list = lists.get(String(copy.shard)) ?? [];
    list.push(render(copy));
    lists.set(String(copy.shard), list);
  }
  return lists;
}

export function stateOf({ isStarted, contents: [view] }: ShardCopy): string {
  if (!isStarted) return 'UNASSIGNED';
  return view?.activity?.[Stat.IsMoving] ? 'RELOCATING' : 'STARTED';
}

/** Why a copy is not started. */
export function absenceOf(copy: ShardCopy): { reason: string; since: number; details?: string } | undefined {
  if (copy.isStarted) return undefined;
  const { failure, metadata } = copy.view;
  const since = readSetting(metadata.settings, 'index.creation_date') ?? 0;
  if (failure && copy.isPrimary) return { reason: 'ALLOCATION_FAILED', since, details: failure.reason };
  return { reason: 'INDEX_CREATED', since };
}

export function renderPlace(copy: ShardCopy, nodeId: string): JsonOutputObject {
  return { state: stateOf(copy), primary: copy.isPrimary, node: copy.isStarted ? nodeId : null, relocating_node: null };
}

export function renderRouting(copy: ShardCopy, nodeId: string): JsonOutputObject {
  const { name, uuid } = copy.view.metadata;
  const absence = absenceOf(copy);
  return {
    ...renderPlace(copy, nodeId),
    shard: copy.shard,
    index: name,
    allocation_id: absence ? undefined : { id: `${uuid}-${copy.shard}` },
    unassigned_info: absence && {
      reason: absence.reason,
      at: new Date(absence.since).toISOString(),
      delayed: false,
      details: absence.details,
      allocation_status: 'no_attempt',
    },
  };
}
