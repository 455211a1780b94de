import { illegalArgument } from '../common/errors.ts';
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

export function spellFork(fork: Fork): string {
  return Buffer.from(JSON.stringify(fork)).toString('base64url');
}

export function forkOf({ settings, uuid }: Described): Fork | undefined {
  try {
    const fork = JSON.parse(Buffer.from(settings[FORK_SETTING] as string, 'base64url').toString()) as Fork;
    return fork.uuid === uuid ? fork : undefined;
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
