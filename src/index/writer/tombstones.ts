import { BytesTable } from '../../codec/bytes-table.ts';
import { DoubleList } from '../../codec/lists.ts';
import type { ByteRange } from '../../common/bytes.ts';
import { residualOf, toLong, type Long } from '../../common/long.ts';
import { UNMETERED } from '../../runtime/memory.ts';

export interface Tombstone {
  readonly version: Long;
  readonly deletedAt: number;
}

class Generation {
  readonly ids = new BytesTable(UNMETERED);
  /** For each id: its version, the version's residual, and when it was deleted. */
  readonly values = new DoubleList();
  readonly startedAt = Date.now();
  lastWrittenAt = 0;
}

/**
 * The versions of lately deleted documents, so that a write which arrives late does not bring one back.
 * They are kept in two generations of flat arrays; the older is dropped whole when all in it have expired.
 */
export class Tombstones {
  private generations: Generation[] = [];

  get isEmpty(): boolean {
    return this.generations.length === 0;
  }

  find({ bytes, start, end }: ByteRange, keepMillis: number): Tombstone | undefined {
    for (const { ids, values } of this.generations) {
      const at = 3 * ids.find(bytes, start, end);
      if (at < 0) continue;
      const deletedAt = values.values[at + 2];
      if (Date.now() - deletedAt > keepMillis) return undefined;
      return { version: toLong(values.values[at], values.values[at + 1]), deletedAt };
    }
    return undefined;
  }

  dropExpired(keepMillis: number): void {
    this.generations = this.generations.filter(({ lastWrittenAt }) => Date.now() - lastWrittenAt <= keepMillis);
  }

  /** Without a tombstone, forgets the id. */
  set({ bytes, start, end }: ByteRange, tombstone: Tombstone | undefined, keepMillis: number): void {
    const [newest] = this.generations;
    if (!newest || Date.now() - newest.startedAt > Math.max(keepMillis, 1000)) {
      this.generations = newest ? [new Generation(), newest] : [new Generation()];
    }
    this.generations[0].lastWrittenAt = Date.now();
    const { ids, values } = this.generations[0];
    const at = 3 * ids.intern(bytes, start, end);
    while (values.length < at + 3) values.push(0);
    values.values[at] = Number(tombstone?.version ?? 0);
    values.values[at + 1] = residualOf(tombstone?.version ?? 0);
    values.values[at + 2] = tombstone?.deletedAt ?? -Infinity;
  }
}
