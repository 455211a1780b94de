import { filesOf, type SegmentEntry } from '../../segment/format.ts';
import type { FileRef } from '../../store/page-format.ts';
import type { IndexFiles } from './index-files.ts';
import type { Home } from './writer-host.ts';

/** Takes files to a new place. */
export interface Carrier {
  copy(files: readonly FileRef[], from: Home, to: Home): Promise<void>;
  /** For an index that takes writes: the last few, before anything else can run. */
  copyAtOnce?(files: readonly FileRef[], from: Home, to: Home): void;
}

/** The thread waits for this much at most. */
const MOST_BYTES_AT_ONCE = 16 * 1024 ** 2;

/** Copies until the target has every file that is `needed`, and in that very instant calls `arrive`. */
export async function carryOver(
  needed: () => readonly SegmentEntry[],
  [source, target]: readonly [IndexFiles, IndexFiles],
  carrier: Carrier,
  arrive: () => void,
): Promise<void> {
  const releases: (() => void)[] = [];
  try {
    for (let round = 0; ; round++) {
      const segments = needed();
      const byName = new Map(segments.flatMap(filesOf).map((file) => [file.name, file]));
      const missing = [...byName.values()].filter(({ name }) => !target.has(name));
      // Held in the target too, so that they are removed there if this fails.
      releases.push(source.hold(segments), target.hold(segments));
      const isLittle = round > 0 && missing.reduce((sum, { size }) => sum + size, 0) <= MOST_BYTES_AT_ONCE;
      if (isLittle && carrier.copyAtOnce) carrier.copyAtOnce(missing, source.home, target.home);
      else if (round === 0 || missing.length > 0) {
        await carrier.copy(missing, source.home, target.home);
        continue;
      }
      return arrive();
    }
  } finally {
    for (const release of releases) release();
  }
}
