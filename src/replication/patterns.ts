import { messageOf } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { entriesIn, member } from '../json/value.ts';
import type { Replication } from './cycle.ts';
import { editRecord, patternsIn, tasksIn, type SyncPattern } from './records.ts';
import { startFollowing } from './start.ts';

export const PLACEHOLDER = '{{remote_index}}';

/** As in a search, a later item wins, a minus excludes, and a leading dot must be spelt out. */
function isMatched({ remotePatterns }: Pick<SyncPattern, 'remotePatterns'>, name: string): boolean {
  const deciding = remotePatterns.findLast((each) => matchesGlob(each.replace(/^-/, ''), name));
  return deciding !== undefined && deciding[0] !== '-' && (name[0] !== '.' || deciding[0] === '.');
}

function localNameOf({ localPattern }: SyncPattern, remoteIndex: string): string {
  return localPattern.split(PLACEHOLDER).join(remoteIndex);
}

/** The leader's index that would get this local name, if the pattern takes one. */
export function remoteNameOf(pattern: SyncPattern, index: string): string | undefined {
  const [before, after = ''] = pattern.localPattern.split(PLACEHOLDER);
  const name = index.slice(before.length, index.length - after.length);
  return localNameOf(pattern, name) === index && isMatched(pattern, name) ? name : undefined;
}

/** The names of the leader's indices that match, by uuid. */
export async function matchesOf(
  pattern: Pick<SyncPattern, 'remote' | 'remotePatterns'>,
  { remotes }: Replication,
): Promise<Map<string, string>> {
  const params = { name: 'index.uuid', flat_settings: 'true', expand_wildcards: 'all', ignore_unavailable: 'true' };
  const index = pattern.remotePatterns.filter((each) => each[0] !== '-').join();
  const found = entriesIn(
    await remotes
      .get(pattern.remote)
      .indices()
      .ask('indices.getSettings', { ...params, index }),
  );
  return new Map(
    found.flatMap(([name, json]) =>
      isMatched(pattern, name) ? [[member(json, 'settings', 'index.uuid') as string, name]] : [],
    ),
  );
}

/** Starts a task for each index that is new to the pattern. One that cannot be followed is tried again next time. */
export async function applyPattern(name: string, replication: Replication): Promise<void> {
  const { host } = replication;
  const pattern = patternsIn(host.state).get(name);
  if (!pattern) return;
  const { remote, options } = pattern;
  const matches = await matchesOf(pattern, replication);
  const [started, errors] = [[] as string[], {} as Record<string, string>];
  for (const [uuid, remoteIndex] of matches) {
    if (pattern.seen.includes(uuid) || !patternsIn(host.state).has(name)) continue;
    const index = localNameOf(pattern, remoteIndex);
    try {
      if (!tasksIn(host.state).get(index)?.identity.startsWith(uuid))
        await startFollowing({ index, remote, remoteIndex, options }, replication);
      started.push(uuid);
    } catch (error) {
      errors[remoteIndex] = messageOf(error);
    }
  }
  await editRecord(
    host,
    'syncPatterns',
    name,
    (now) =>
      now && { ...now, errors, seen: [...new Set([...now.seen.filter((uuid) => matches.has(uuid)), ...started])] },
  );
}
