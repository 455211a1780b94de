import { copyFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { Stat } from '../../index/activity.ts';
import { frozenPlaceOf, type Place } from '../../index/manifest.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import type { Carrier } from '../../index/writer/relocation.ts';
import { makeFolder } from '../../store/files.ts';
import { isFrozenOrFreezing } from '../freezing/frozen-settings.ts';
import type { DataFolders } from './data-folders.ts';

const RETRY_MILLIS = 30_000;

/** Moves indices, one at a time, to the folders that their rules ask for. They take writes and searches meanwhile. */
export class Allocator {
  private lastMove = Promise.resolve();
  private readonly moves = new WeakMap<IndexWriter, Promise<void>>();

  constructor(
    private readonly folders: DataFolders,
    private readonly log: Logger,
  ) {}

  /** To be called when an index has been opened, or its settings may have changed. */
  check(writer: IndexWriter): void {
    if (!this.folders.hasSeveral || writer.activity[Stat.IsMoving] || !this.moveOf(writer)) return;
    writer.activity[Stat.IsMoving] = 1;
    this.plan(writer);
  }

  /** Resolves when nothing more is written for an index that has been closed. */
  async ended(writer: IndexWriter): Promise<void> {
    await this.moves.get(writer);
  }

  private plan(writer: IndexWriter): void {
    this.lastMove = this.lastMove.then(() => {
      const move = this.move(writer);
      this.moves.set(writer, move);
      return move;
    });
  }

  private async move(writer: IndexWriter): Promise<void> {
    try {
      // The rules may change while it moves.
      for (let move; (move = this.moveOf(writer));) await writer.moveTo(move.to, carrierFor(writer));
      writer.activity[Stat.IsMoving] = 0;
    } catch (error) {
      if (writer.failure) return;
      this.log.warn(
        { index: writer.metadata.name, reason: messageOf(error) },
        'an index could not be moved, and will be tried again',
      );
      setTimeout(() => this.plan(writer), RETRY_MILLIS);
    }
  }

  private moveOf({
    home: { place },
    metadata: { settings },
    failure,
  }: IndexWriter): { to: Place | undefined } | undefined {
    if (failure || frozenPlaceOf(place) || isFrozenOrFreezing(settings)) return undefined;
    const to = this.folders.placeFor(settings, place);
    return to === place ? undefined : { to };
  }
}

function carrierFor(writer: IndexWriter): Carrier {
  return {
    async copy(files, from, to) {
      if (frozenPlaceOf(from.place)) throw new Error('it has been frozen meanwhile');
      await makeFolder(to.folder);
      for (const { name } of files) {
        if (writer.failure) throw writer.failure;
        await copyFile(join(from.folder, name), join(to.folder, name));
      }
    },
    copyAtOnce(files, from, to) {
      for (const { name } of files) copyFileSync(join(from.folder, name), join(to.folder, name));
    },
  };
}
