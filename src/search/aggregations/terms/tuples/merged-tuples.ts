import type { Job, Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { SegmentKeys, TermKeys } from '../term-keys.ts';
import { TupleTable } from './tuple-table.ts';

/** The residual of a tuple's part that has no value. */
export const ABSENT = Infinity;

/** Undefined for a part whose keys are the same in every segment. */
type MergedPart = Pick<TermKeys, 'absorb' | 'export'> | undefined;

/** Tuples as a `TupleTable` holds them, with the glossary of each part. */
export interface TupleGlossary {
  readonly size: number;
  readonly cells: Float64Array;
  readonly parts: readonly unknown[];
}

/** Gives the first `size` tuples in `cells` a meaning outside their segment. */
export function* resolveTuples(
  size: number,
  cells: Float64Array,
  parts: readonly Partial<Pick<SegmentKeys, 'resolve'>>[],
  scope: SegmentScope,
): Task<TupleGlossary> {
  const stride = 2 * parts.length;
  const [keys, counts] = [allocate(scope, Float64Array, size), allocate(scope, Int32Array, size)];
  const glossaries: unknown[] = [];
  for (const [i, part] of parts.entries()) {
    yield* inBlocks(scope.job, size, (from, to) => {
      for (let tuple = from; tuple < to; tuple++) {
        keys[tuple] = cells[stride * tuple + 2 * i];
        counts[tuple] = Number(cells[stride * tuple + 2 * i + 1] !== ABSENT);
      }
    });
    glossaries.push(part.resolve && (yield* part.resolve({ size, keys, counts })));
    yield* inBlocks(scope.job, size, (from, to) => {
      for (let tuple = from; tuple < to; tuple++) cells[stride * tuple + 2 * i] = keys[tuple];
    });
  }
  return { size, cells, parts: glossaries };
}

/** The tuples of all segments, whose parts are keys as each part's `TermKeys` knows them. */
export class MergedTuples {
  readonly table: TupleTable;

  constructor(
    private readonly mergedParts: readonly MergedPart[],
    private readonly job: Job,
  ) {
    this.table = new TupleTable(mergedParts.length, job);
  }

  *absorb({ size, cells, parts }: TupleGlossary): Task<Int32Array> {
    const { table, job } = this;
    const { probe, stride } = table;
    const keyMaps: (Int32Array | undefined)[] = [];
    for (const [i, part] of this.mergedParts.entries()) keyMaps.push(part && (yield* part.absorb(parts[i])));
    const tuples = allocate(job, Int32Array, size);
    yield* inBlocks(job, size, (from, to) => {
      for (let tuple = from; tuple < to; tuple++) {
        for (let i = 0, at = stride * tuple; i < keyMaps.length; i++, at += 2) {
          const keyMap = cells[at + 1] === ABSENT ? undefined : keyMaps[i];
          probe[2 * i] = keyMap ? keyMap[cells[at]] : cells[at];
          probe[2 * i + 1] = cells[at + 1];
        }
        tuples[tuple] = table.intern();
      }
    });
    for (const keyMap of keyMaps) job.charge(-(keyMap?.byteLength ?? 0));
    return tuples;
  }

  export(): TupleGlossary {
    const { size, cells } = this.table;
    return { size, cells, parts: this.mergedParts.map((part) => part?.export()) };
  }

  keyAt(tuple: number, part: number): number {
    return this.table.cells[this.table.stride * tuple + 2 * part];
  }

  residualAt(tuple: number, part: number): number {
    return this.table.cells[this.table.stride * tuple + 2 * part + 1];
  }
}
