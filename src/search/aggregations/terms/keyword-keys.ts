import { ByteWriter } from '../../../codec/byte-writer.ts';
import { BytesTable } from '../../../codec/bytes-table.ts';
import { IntList, lowerBound } from '../../../codec/lists.ts';
import type { KeywordField } from '../../../index/mapping/field.ts';
import { spellTerm } from '../../../index/mapping/fields/doc-values.ts';
import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import type { TermDictionary } from '../../../segment/term-dictionary.ts';
import { ownOrdinals } from '../../plan/span-cursor.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { BucketsPartial, Grouping } from '../buckets/bucket-collector.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { TermKeys, TermList, TermsPartial, TermsSource } from './term-keys.ts';

const TERMS_PER_STEP = 256;

/** A segment's keys are its ordinals. They become text only at its end, and then numbers of the merged terms. */
export class KeywordKeys implements TermKeys {
  readonly typeName = 'sterms';
  private readonly terms: BytesTable;

  constructor(
    private readonly source: TermsSource,
    /** Where indices map it differently, the first decides how terms are spelt. */
    private readonly field: KeywordField | undefined,
    private readonly job: Job,
  ) {
    this.terms = new BytesTable(job);
  }

  *grouping(scope: SegmentScope): Task<Grouping<TermsPartial>> {
    const ordinals = yield* this.ordinalsOf(scope);
    return {
      reader: yield* this.job.once(() => scope.reader(this.source.field, ordinals.standIn && ordinals.termCount)),
      accepts: yield* ordinals.filter(this.source),
      resolve: (partial) => resolveOrdinals(partial, ordinals, scope),
    };
  }

  *absorb({ terms }: TermsPartial): Task<Int32Array | undefined> {
    if (!terms) return undefined;
    const { bytes, bounds } = terms;
    const keys = allocate(this.job, Int32Array, bounds.length - 1);
    yield* inBlocks(this.job, keys.length, (from, to) => {
      for (let i = from; i < to; i++) keys[i] = this.terms.intern(bytes, bounds[i], bounds[i + 1]);
    });
    return keys;
  }

  export(): TermList {
    const { terms } = this;
    const bounds = allocate(this.job, Int32Array, terms.size + 1);
    for (let id = 0; id < terms.size; id++) bounds[id + 1] = terms.end(id);
    return { bytes: terms.bytes, bounds };
  }

  /** As in OpenSearch, terms that only deleted documents have are among them until a merge drops them. */
  *listAll(scope: SegmentScope, visit: (key: number, residual: number) => void): Task<void> {
    const ordinals = yield* this.ordinalsOf(scope);
    const accepts = yield* ordinals.filter(this.source);
    const [first, end] = ordinals.span;
    yield* ordinals.read(
      end - first + Number(ordinals.standIn !== undefined),
      (i) => (first + i < end ? first + i : ordinals.termCount),
      (ordinal, bytes, from, to) => {
        if (!accepts || accepts(ordinal)) visit(this.terms.intern(bytes, from, to), 0);
      },
    );
  }

  compare(a: number, b: number): number {
    return this.terms.compare(a, b);
  }

  render(key: number): string {
    const term = this.terms.text(key);
    return `"key":${quote(this.field?.spell ? spellTerm(this.field, term) : term)}`;
  }

  private ordinalsOf(scope: SegmentScope): Task<Ordinals> {
    const { field, missing } = this.source;
    return this.job.once(
      () =>
        new Ordinals(
          fieldIn(scope.context.index, field) as KeywordField | undefined,
          this.field?.spell && this.field,
          missing,
          scope,
        ),
    );
  }
}

/** The terms of one segment. The stand-in for missing values has the ordinal after the last. */
class Ordinals {
  readonly termCount: number;
  readonly span: readonly [first: number, end: number];
  /** A constant is in no column, so it is the stand-in of every document. */
  readonly standIn: Buffer | undefined;
  private readonly dictionary: TermDictionary | undefined;
  private readonly prefix: Buffer;

  /** `speller` reads the request's values, if terms are not their own text. */
  constructor(
    field: KeywordField | undefined,
    private readonly speller: KeywordField | undefined,
    missing: JsonScalar | undefined,
    private readonly scope: SegmentScope,
  ) {
    const standIn = field?.constant ?? missing;
    this.standIn = standIn === undefined ? undefined : this.termOf(standIn);
    this.dictionary = field && scope.segment.terms(field.name);
    this.termCount = this.dictionary?.info.termCount ?? 0;
    this.span = ownOrdinals(scope.segment, field) ?? [0, this.termCount];
    this.prefix = Buffer.from(field?.termPrefix ?? '');
  }

  *filter({ include, exclude }: TermsSource): Task<((ordinal: number) => boolean) | undefined> {
    if (!include && !exclude) return undefined;
    const included = include && (yield* this.find(include));
    const excluded = exclude && (yield* this.find(exclude));
    return (ordinal) => (!included || included.has(ordinal)) && !excluded?.has(ordinal);
  }

  /** Visits the terms with `count` ascending ordinals. */
  read(
    count: number,
    ordinalAt: (i: number) => number,
    visit: (ordinal: number, bytes: Uint8Array, start: number, end: number) => void,
  ): Task<void> {
    const { standIn } = this;
    const cursor = this.dictionary?.cursor();
    let next = 0;
    return this.scope.job.repeat(() => {
      for (const end = Math.min(count, next + TERMS_PER_STEP); next < end; next++) {
        const ordinal = ordinalAt(next);
        if (cursor && ordinal < this.termCount) {
          cursor.seekOrdinal(ordinal);
          visit(ordinal, cursor.term, this.prefix.length, cursor.termLength);
        } else if (standIn) {
          visit(ordinal, standIn, 0, standIn.length);
        }
      }
      return next < count;
    });
  }

  /** The set is no larger than the request's list. */
  private *find(values: readonly JsonScalar[]): Task<Set<number>> {
    const found = new Set<number>();
    const cursor = this.dictionary?.cursor();
    for (const value of values) {
      if (this.standIn?.equals(this.termOf(value))) found.add(this.termCount);
      const term = Buffer.concat([this.prefix, this.termOf(value)]);
      if (cursor && (yield* this.scope.job.once(() => cursor.seekExact(term, 0, term.length))))
        found.add(cursor.ordinal);
    }
    return found;
  }

  private termOf(value: JsonScalar): Buffer {
    return this.speller?.termOf(value) ?? Buffer.from(String(value));
  }
}

/** Reads the terms that some bucket has, in the dictionary's order, and makes the keys indexes into them. */
function* resolveOrdinals(partial: BucketsPartial, ordinals: Ordinals, scope: SegmentScope): Task<TermsPartial> {
  const { size, keys, counts } = partial;
  const used = yield* distinctKeys(partial, ordinals.termCount, scope);
  const text = new ByteWriter(64, scope);
  const bounds = allocate(scope, Int32Array, used.length + 1);
  let termsRead = 0;
  yield* ordinals.read(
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
  return { ...partial, terms: { bytes: text.bytes, bounds } };
}

/** In ascending order. */
function* distinctKeys({ size, keys, counts }: BucketsPartial, greatest: number, scope: SegmentScope): Task<IntList> {
  const bits = allocate(scope, Int32Array, (greatest >> 5) + 1);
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
