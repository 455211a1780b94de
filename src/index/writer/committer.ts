import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, systemCodeOf } from '../../common/errors.ts';
import { syncFile, syncFolder } from '../../store/files.ts';
import { generationOf } from '../log/log-format.ts';
import { writeCommit, type Commit } from '../manifest.ts';
import type { Homes } from './homes.ts';

/** A file's pages may have been dropped by a failed sync, so it must not be synced again and then trusted. */
export class SyncFailed extends Error {}

/** Makes states of an index durable, one at a time, and lets go of the logs and files that the last one needed. */
export class Committer {
  private queue: Promise<unknown> = Promise.resolve();
  /** Several after a failure, since it is then unknown which manifest is on disk. */
  private releases: (() => void)[];

  constructor(
    private readonly folder: string,
    private readonly homes: Homes,
    { segments }: Commit,
  ) {
    const files = homes.current;
    this.releases = [files.hold(segments)];
    files.markSynced(files.unsyncedOf(segments));
  }

  /** Calls `capture` when the commits before are done. It returns the state to commit, or nothing if that is current. */
  commit(capture: () => Commit | undefined): Promise<void> {
    const turn = this.queue.then(() => {
      const commit = capture();
      return commit && this.write(commit);
    });
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  /** Resolves when no commit is under way. */
  async idle(): Promise<void> {
    await this.queue;
  }

  release(): void {
    for (const release of this.releases.splice(0)) release();
  }

  private async write(commit: Commit): Promise<void> {
    const [{ folder }, files] = [this, this.homes.current];
    const release = files.hold(commit.segments);
    this.releases.push(release);
    const unsynced = files.unsyncedOf(commit.segments);
    try {
      for (const name of unsynced) await syncFile(join(files.folder, name));
      await syncFolder(files.folder);
    } catch (cause) {
      // For want of a descriptor the sync never began, so nothing is in doubt.
      if (['EMFILE', 'ENFILE'].includes(systemCodeOf(cause) ?? '')) throw cause;
      throw new SyncFailed(`a segment could not be synced to disk: ${messageOf(cause)}`, { cause });
    }
    files.markSynced(unsynced);
    await writeCommit(folder, { ...commit, place: files.home.place });
    for (const older of this.releases.splice(0, this.releases.length - 1)) older();
    for (const name of readdirSync(folder)) {
      if ((generationOf(name) ?? Infinity) < commit.firstLog) files.remove(name, folder);
    }
  }
}
