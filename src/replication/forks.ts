import { illegalArgument } from '../common/errors.ts';
import { FORMAT_VERSION, refuseNewerFormat } from '../store/page-format.ts';
import type { Parting, SeqNos } from './records.ts';
import type { Described } from './sides.ts';

export const FORK_SETTING = 'index.remote_sync.fork';

/** Where a follower stopped following. It is kept in the index's settings, where the other side can read it too. */
export interface Fork {
  readonly generation: number;
  /** The follower's uuid, since a clone gets its settings. */
  readonly uuid: string;
  readonly leader: string;
  readonly leaderSeqNos: SeqNos;
  readonly ownSeqNos: SeqNos;
  /** Whether it copied files, and so has the leader's very sequence numbers. */
  readonly isExact: boolean;
}

/** Without a format, it is of the first. */
type StoredFork = Fork & { readonly format?: number };

export function spellFork(fork: Fork): string {
  return Buffer.from(JSON.stringify({ ...fork, format: FORMAT_VERSION })).toString('base64url');
}

/** Throws if a newer release has written it. */
export function forkOf({ name, settings, uuid }: Described): Fork | undefined {
  const fork = parseFork(settings[FORK_SETTING] as string | undefined);
  refuseNewerFormat(`the setting [${FORK_SETTING}] of [${name}]`, fork?.format ?? 1);
  return fork?.uuid === uuid ? fork : undefined;
}

/** Users can set it to any text. */
function parseFork(text = ''): StoredFork | undefined {
  try {
    return JSON.parse(Buffer.from(text, 'base64url').toString()) as StoredFork;
  } catch {
    return undefined;
  }
}

/** For an index that is to follow although it has documents. Throws unless the two have a past in common. */
export function partingOf(own: Described, leader: Described): Parting {
  const [ours, theirs] = [forkOf(own), forkOf(leader)];
  const didWeLeave = ours?.leader === leader.identity;
  if (theirs?.leader === own.identity && !(didWeLeave && ours.generation > theirs.generation))
    return { after: theirs.leaderSeqNos, sharedUpTo: theirs.ownSeqNos };
  if (didWeLeave) return { after: ours.ownSeqNos, sharedUpTo: ours.leaderSeqNos };
  if (ours && ours.leader === theirs?.leader) {
    // Both followed a third. What this one got from it beyond the other counts as its own.
    if (ours.leaderSeqNos.every((seqNo, shard) => seqNo <= (theirs.leaderSeqNos[shard] ?? -1)))
      return { after: ours.ownSeqNos, sharedUpTo: [] };
    if (ours.isExact) return { after: theirs.leaderSeqNos, sharedUpTo: theirs.ownSeqNos };
  }
  throw illegalArgument(
    `the index [${own.name}] has documents that did not come from [${leader.name}]: delete it, or choose another [local_index]`,
  );
}
