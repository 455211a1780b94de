import { ByteWriter } from '../../../codec/byte-writer.ts';
import { BytesTable } from '../../../codec/bytes-table.ts';
import { IntList, lowerBound } from '../../../codec/lists.ts';
import { quote } from '../../../json/stringify.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import type { Scope } from '../aggregator.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { SegmentTerms } from '../values/segment-terms.ts';
import type { TermSource } from '../values/term-source.ts';
import { KeywordFilter } from './keyword-filter.ts';
import type { TermFilter } from './term-filter.ts';
import type { CountedKeys, KeyVisitor, PartKeys, SegmentKeys } from './term-keys.ts';

/** Term `i` is `[bounds[i], bounds[i + 1])` of the bytes. */
interface TermList {
  readonly bytes: Uint8Array;
  readonly bounds: Int32Array;
}

/** A segment's keys are the ids of its terms. They become text only at its end, and then numbers of the merged terms. */
export class KeywordKeys implements PartKeys<TermList> {
  readonly kind = 's';
  private readonly job: Job;
  private readonly merged: BytesTable;
  private readonly filter: KeywordFilter | undefined;

  constructor(
    readonly source: TermSource,
    filter: TermFilter,
    scope: Scope,
  ) {
    this.job = scope.job;
    this.merged = new BytesTable(scope.job);
    this.filter = (filter.include ?? filter.exclude) && new KeywordFilter(filter, source, scope);
  }

  *open(scope: SegmentScope, isBare = false): Task<SegmentKeys<TermList> & { readonly terms: SegmentTerms }> {
    const terms = yield* this.source.terms(scope, !isBare);
    return {
      terms,
      reader: terms.reader,
      accepts: this.filter && !isBare ? yield* this.filter.in(terms, scope) : undefined,
      resolve: (counted) => resolveIds(counted, terms, scope),
    };
  }

  *absorb({ bytes, bounds }: TermList): Task<Int32Array> {
    const keys = allocate(this.job, Int32Array, bounds.length - 1);
    yield* inBlocks(this.job, keys.length, (from, to) => {
      for (let i = from; i < to; i++) keys[i] = this.merged.intern(bytes, bounds[i], bounds[i + 1]);
    });
    return keys;
  }

  export(): TermList {
    const { merged } = this;
    const bounds = allocate(this.job, Int32Array, merged.size + 1);
    for (let id = 0; id < merged.size; id++) bounds[id + 1] = merged.end(id);
    return { bytes: merged.bytes, bounds };
  }

  *listAll(scope: SegmentScope, visit: KeyVisitor): Task<boolean> {
    const terms = yield* this.source.listedTerms(scope);
    if (!terms) return false;
    const accepts = this.filter && (yield* this.filter.in(terms, scope));
    yield* terms.readAll((id, bytes, start, end) => {
      if (!accepts || accepts(id, 0)) visit(this.merged.intern(bytes, start, end), 0);
    });
    return true;
  }

  *frequenciesIn(scope: SegmentScope): Task<((key: number) => number) | undefined> {
    const { merged } = this;
    const terms = yield* this.source.listedTerms(scope);
    if (!terms?.dictionary || terms.prefix.length > 0) return undefined;
    const cursor = terms.dictionary.cursor();
    return (key) => (cursor.seekExact(merged.bytes, merged.start(key), merged.end(key)) ? cursor.docFreq : 0);
  }

  compare(a: number, b: number): number {
    return this.merged.compare(a, b);
  }

  text(key: number): string {
    return this.source.spell(this.merged.text(key));
  }

  json(key: number): string {
    return quote(this.text(key));
  }

  render(key: number): string {
    return `"key":${this.json(key)}`;
  }
}

/** Reads the terms that some bucket has, in the order of their ids, and makes the keys indexes into them. */
function* resolveIds(counted: CountedKeys, terms: SegmentTerms, scope: SegmentScope): Task<TermList> {
  const { size, keys, counts } = counted;
  const used = yield* distinctKeys(counted, terms.idLimit, scope);
  const text = new ByteWriter(64, scope);
  const bounds = allocate(scope, Int32Array, used.length + 1);
  let termsRead = 0;
  yield* terms.read(
    used.length,
    (i) => used.values[i],
    (_, bytes, start, end) => {
      text.range(bytes, start, end);
      bounds[++termsRead] = text.length;
    },
  );
  yield* inBlocks(scope.job, size, (from, to) => {
    for (let bucket = from; bucket < to; bucket++)
      if (counts[bucket] > 0) keys[bucket] = lowerBound(used.values, 0, used.length, keys[bucket]);
  });
  return { bytes: text.bytes, bounds };
}

/** In ascending order. */
function* distinctKeys({ size, keys, counts }: CountedKeys, limit: number, scope: SegmentScope): Task<IntList> {
  const bits = allocate(scope, Int32Array, (limit >> 5) + 1);
  yield* inBlocks(scope.job, size, (from, to) => {
    for (let bucket = from; bucket < to; bucket++) if (counts[bucket] > 0) bits[keys[bucket] >> 5] |= 1 << keys[bucket];
  });
  const distinct = new IntList(scope);
  yield* inBlocks(scope.job, bits.length, (from, to) => {
    for (let at = from; at < to; at++)
      for (let word = bits[at]; word !== 0; word &= word - 1) distinct.push(32 * at + 31 - Math.clz32(word & -word));
  });
  return distinct;
}
