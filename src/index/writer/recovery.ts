import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf } from '../../segment/format.ts';
import { isOutOfSpace } from '../../store/files.ts';
import { damagedFile } from '../../store/page-format.ts';
import { generationOf, logName } from '../log/log-format.ts';
import { checkLog, readLog } from '../log/read-log.ts';
import type { Commit } from '../manifest.ts';
import type { Documents } from './documents.ts';

/** Only files of these kinds are ever removed, so that one which a person put there is safe. */
const WRITE_ONCE_FILE = /\.(seg|del|graph|new)$/;

/**
 * The generations of the logs that follow a commit, in order. They are checked before anything is removed, since the
 * segments written after the commit may hold the only other copy of what a damaged log has lost.
 */
export function checkLogsAfter(folder: string, { firstLog }: Commit): number[] {
  const generations = readdirSync(folder)
    .flatMap((name) => generationOf(name) ?? [])
    .filter((generation) => generation >= firstLog)
    .sort((a, b) => a - b);
  const gap = generations.findIndex((generation, i) => generation !== firstLog + i);
  if (gap >= 0) throw damagedFile(logName(firstLog + gap), 'it is missing');
  for (const generation of generations) checkLog(folder, generation, generation === generations.at(-1));
  return generations;
}

export function replayLogs(
  folder: string,
  generations: readonly number[],
  documents: Documents,
  bufferLimit: number,
): void {
  let hasSpace = true;
  for (const generation of generations) {
    for (const record of readLog(folder, generation)) {
      documents.replay(record);
      try {
        if (hasSpace && documents.bufferedBytes > bufferLimit) documents.flushBuffer();
      } catch (error) {
        // On a full disk the documents stay in memory, where they can at least be read.
        if (!isOutOfSpace(error)) throw error;
        hasSpace = false;
      }
    }
  }
}

/** Removes what was written after the commit, which the logs make again, and what a crash left of earlier ones. */
export function removeStrays(folder: string, { segments, firstLog }: Pick<Commit, 'segments' | 'firstLog'>): void {
  const needed = new Set(segments.flatMap(filesOf).map(({ name }) => name));
  for (const name of readdirSync(folder)) {
    const isStray = WRITE_ONCE_FILE.test(name) ? !needed.has(name) : (generationOf(name) ?? Infinity) < firstLog;
    if (isStray) rmSync(join(folder, name));
  }
}
