import { IntList } from '../../../../codec/lists.ts';
import type { Job, Task } from '../../../../runtime/job.ts';
import { allocate, withRoom } from '../../../../runtime/memory.ts';
import type { HitPlace } from '../../../collect/top-hits.ts';
import { KeyBuffers, openKeyReader, type KeyReader } from '../../../sort/key-readers.ts';
import type { RankedHit } from '../../../sort/ranked-hit.ts';
import { NO_BUCKET } from '../../aggregator.ts';
import { inBlocks } from '../../in-blocks.ts';
import { NO_DOUBLES, NO_INTS } from '../../values/no-values.ts';
import { makesText } from './hit-keys.ts';
import type { Candidates, HitsPartial } from './hits-collector.ts';

const HITS_PER_STEP = 64;

/** Every owner's candidates from all segments. */
export class MergedHits {
  private totals = NO_DOUBLES;
  private maxScores = NO_DOUBLES;
  private readonly candidates: Candidates[] = [];
  /** Each owner's rows are a linked list of entries: the next entry's end, which `candidates`, and the row in them. */
  private heads = NO_INTS;
  private readonly entries: IntList;
  /** By the position in `candidates`. Undefined for a key that is text already. */
  private readonly readers = new Map<number, (KeyReader | undefined)[]>();
  private buffers: KeyBuffers | undefined;

  constructor(
    private readonly placeOf: (index: number, segment: number) => HitPlace,
    private readonly job: Job,
  ) {
    this.entries = new IntList(job);
  }

  *absorb(partial: HitsPartial, owners: Int32Array, ownerCount: number): Task<void> {
    const { job, entries } = this;
    const totals = (this.totals = withRoom(job, this.totals, ownerCount));
    const maxScores = (this.maxScores = withRoom(job, this.maxScores, ownerCount));
    const heads = (this.heads = withRoom(job, this.heads, ownerCount));
    yield* inBlocks(job, Math.min(owners.length, partial.totals.length), (from, to) => {
      for (let other = from; other < to; other++) {
        if (owners[other] === NO_BUCKET) continue;
        totals[owners[other]] += partial.totals[other];
        maxScores[owners[other]] = Math.max(maxScores[owners[other]], partial.maxScores[other]);
      }
    });
    for (const theirs of partial.candidates) {
      const own = allocate(job, Int32Array, theirs.owners.length);
      const position = this.candidates.push({ ...theirs, owners: own }) - 1;
      yield* inBlocks(job, own.length, (from, to) => {
        for (let row = from; row < to; row++) {
          const owner = (own[row] = owners[theirs.owners[row]] ?? NO_BUCKET);
          if (owner === NO_BUCKET) continue;
          entries.push(heads[owner]);
          entries.push(position);
          entries.push(row);
          heads[owner] = entries.length;
        }
      });
    }
  }

  export(): HitsPartial {
    return { totals: this.totals, maxScores: this.maxScores, candidates: this.candidates };
  }

  totalOf(owner: number): number {
    return this.totals[owner] ?? 0;
  }

  maxScoreOf(owner: number): number {
    return this.totalOf(owner) > 0 ? this.maxScores[owner] : -Infinity;
  }

  /** In no order. */
  *hitsOf(owner: number): Task<RankedHit[]> {
    const { values: entries } = this.entries;
    const hits: RankedHit[] = [];
    for (let end = this.heads[owner] ?? 0; end > 0;) {
      const position = entries[end - 2];
      const readers = this.readers.get(position) ?? (yield* this.openReaders(position));
      yield* this.job.once(() => {
        for (let left = HITS_PER_STEP; left > 0 && end > 0 && entries[end - 2] === position; left--) {
          hits.push(this.hitAt(this.candidates[position], entries[end - 1], readers));
          end = entries[end - 3];
        }
      });
    }
    return hits;
  }

  /** A repeatable step. */
  private hitAt(
    { index, segment, rows, texts }: Candidates,
    row: number,
    readers: readonly (KeyReader | undefined)[],
  ): RankedHit {
    const start = row * (2 * readers.length + 2);
    const values = this.placeOf(index, segment).sortFields.map(({ key: { descending } }, i) => {
      const sign = descending ? -1 : 1;
      const [reader, key] = [readers[i], sign * rows[start + 2 * i]];
      return reader ? reader.valueOf(key, sign * rows[start + 2 * i + 1]) : (texts[key] ?? null);
    });
    const docAt = start + 2 * readers.length;
    return { index, segment, doc: rows[docAt] | 0, score: Math.fround(rows[docAt + 1]), values };
  }

  private *openReaders(position: number): Task<(KeyReader | undefined)[]> {
    const { index, segment } = this.candidates[position];
    const place = this.placeOf(index, segment);
    // They only spell keys out, so one set of buffers does for all.
    const buffers = (this.buffers ??= new KeyBuffers(this.job));
    const readers = [];
    for (const field of place.sortFields)
      readers.push(makesText(field) ? undefined : yield* openKeyReader(field, place, buffers, this.job));
    this.readers.set(position, readers);
    return readers;
  }
}
