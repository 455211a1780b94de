import type { Tally } from '../by-query/plan.ts';
import { textOf, type Content } from '../own-calls.ts';

// These replies are the node's own, and no long in them matters, so the platform's quicker parser serves.

interface BulkItem {
  readonly _index: string;
  readonly _id: string | null;
  readonly status: number;
  readonly result?: string;
  readonly error?: object;
}

export function tallyOf(bulkReply: Content): Tally {
  const { items } = JSON.parse(textOf(bulkReply)) as { items: Record<string, BulkItem>[] };
  const tally: Tally = { created: 0, updated: 0, deleted: 0, failures: [], indices: new Set() };
  for (const [place, item] of items.entries()) {
    const [[kind, { _index: index, _id: id, status, result, error }]] = Object.entries(item);
    if (error) tally.failures.push({ place, status, json: JSON.stringify({ index, id, cause: error, status }) });
    else {
      tally[kind === 'delete' ? 'deleted' : result === 'created' ? 'created' : 'updated']++;
      tally.indices.add(index);
    }
  }
  return tally;
}

export function shardCountsOf(settingsReply: Content): Map<string, number> {
  const indices = JSON.parse(textOf(settingsReply)) as Record<string, { settings: Record<string, string | undefined> }>;
  return new Map(
    Object.entries(indices).map(([name, { settings }]) => [name, Number(settings['index.number_of_shards'] ?? 1)]),
  );
}
