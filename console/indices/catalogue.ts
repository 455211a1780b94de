import { ask, ifAllowed, route } from '../lib/api.ts';
import { loadExplanations, type Explanation } from '../lifecycle/policies.ts';
import { loadFollowers, type Follower } from '../replication/followers.ts';

export type Tier = 'local' | 'freezing' | 'frozen' | 'archived' | 'restored';
export type Settings = Readonly<Record<string, string | readonly string[] | undefined>>;

export interface IndexRow {
  readonly name: string;
  readonly health: string;
  readonly isClosed: boolean;
  readonly documents: number | undefined;
  readonly bytes: number | undefined;
  readonly tier: Tier;
  readonly settings: Settings;
  readonly lifecycle: Explanation | undefined;
  readonly follower: Follower | undefined;
}

type CatRow = Record<'index' | 'health' | 'status', string> & Record<'docs.count' | 'store.size', string | null>;

/** Those that match a pattern, by name. */
export async function loadIndices(pattern: string, signal: AbortSignal): Promise<IndexRow[]> {
  const [rows, settings, explanations, followers] = await Promise.all([
    ask<CatRow[]>(
      route`GET /_cat/indices/${pattern}?format=json&bytes=b&s=index&expand_wildcards=all`,
      undefined,
      signal,
    ),
    ifAllowed(
      ask<Record<string, { settings: Settings } | undefined>>(
        route`GET /${pattern}/_settings?flat_settings=true&expand_wildcards=all`,
        undefined,
        signal,
      ),
    ),
    ifAllowed(loadExplanations(signal)),
    ifAllowed(loadFollowers(signal)),
  ]);
  const numberOf = (text: string | null): number | undefined => (text === null ? undefined : Number(text));
  return rows.map(({ index: name, health, status, ...row }) => {
    const own = settings?.[name]?.settings ?? {};
    return {
      name,
      health,
      isClosed: status === 'close',
      documents: numberOf(row['docs.count']),
      bytes: numberOf(row['store.size']),
      tier: tierOf(own),
      settings: own,
      lifecycle: explanations?.find(({ index }) => index === name),
      follower: followers?.find(({ index }) => index === name),
    };
  });
}

function tierOf(settings: Settings): Tier {
  if (settings['index.frozen.archived']) return settings['index.frozen.restored_until'] ? 'restored' : 'archived';
  return settings['index.frozen_low_cost'] ? 'frozen' : settings['index.freezing'] ? 'freezing' : 'local';
}
