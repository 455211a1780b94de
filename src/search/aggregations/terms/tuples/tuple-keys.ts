import { quote } from '../../../../json/stringify.ts';
import type { Job, Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { CountedKeys, PartKeys, SegmentKeys, TermKeys } from '../term-keys.ts';
import { MergedTuples, resolveTuples, type TupleGlossary } from './merged-tuples.ts';
import { TupleReader } from './tuple-reader.ts';

/** A key is the number of a combination of other keys. */
export class TupleKeys extends MergedTuples implements TermKeys<TupleGlossary> {
  readonly kind = 'multi_';

  constructor(
    private readonly parts: readonly PartKeys[],
    job: Job,
  ) {
    super(parts, job);
  }

  *open(scope: SegmentScope): Task<SegmentKeys<TupleGlossary>> {
    const parts: SegmentKeys[] = [];
    for (const part of this.parts) parts.push(yield* part.open(scope));
    const reader = new TupleReader(parts, scope);
    const { stride } = this.table;
    function* resolve({ size, keys, counts }: CountedKeys): Task<TupleGlossary> {
      const cells = allocate(scope, Float64Array, stride * size);
      let used = 0;
      yield* inBlocks(scope.job, size, (from, to) => {
        for (let bucket = from; bucket < to; bucket++) {
          if (counts[bucket] === 0) continue;
          reader.spellOut(keys[bucket], cells, stride * used);
          keys[bucket] = used++;
        }
      });
      return yield* resolveTuples(used, cells, parts, scope);
    }
    return { reader, resolve };
  }

  compare(a: number, b: number): number {
    const { parts } = this;
    for (let i = 0; i < parts.length; i++) {
      const order =
        parts[i].compare(this.keyAt(a, i), this.keyAt(b, i)) || this.residualAt(a, i) - this.residualAt(b, i);
      if (order !== 0) return order;
    }
    return 0;
  }

  render(tuple: number): string {
    const spell = (form: 'json' | 'text'): string[] =>
      this.parts.map((part, i) => part[form](this.keyAt(tuple, i), this.residualAt(tuple, i)));
    return `"key":[${spell('json').join(',')}],"key_as_string":${quote(spell('text').join('|'))}`;
  }
}
