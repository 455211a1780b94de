import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf } from '../../segment/format.ts';
import { damagedFile } from '../../store/page-format.ts';
import { generationOf, logName } from '../log/log-format.ts';
import type { Commit } from '../manifest.ts';

/** Only files of these kinds are ever removed, so that one which a person put there is safe. */
const WRITE_ONCE_FILE = /\.(seg|del|graph|new)$/;

/** The generations of the logs that follow a commit, in order. */
export function logsAfter(folder: string, { firstLog }: Commit): number[] {
  const generations = readdirSync(folder)
    .flatMap((name) => generationOf(name) ?? [])
    .filter((generation) => generation >= firstLog)
    .sort((a, b) => a - b);
  const gap = generations.findIndex((generation, i) => generation !== firstLog + i);
  if (gap >= 0) throw damagedFile(logName(firstLog + gap), 'it is missing');
  return generations;
}

/** Removes what was written after the commit, which the logs make again, and what a crash left of earlier ones. */
export function removeStrays(folder: string, { segments, firstLog }: Commit): void {
  const needed = new Set(segments.flatMap(filesOf).map(({ name }) => name));
  for (const name of readdirSync(folder)) {
    const isStray = WRITE_ONCE_FILE.test(name) ? !needed.has(name) : (generationOf(name) ?? Infinity) < firstLog;
    if (isStray) rmSync(join(folder, name));
  }
}
