import { IntList } from '../../../../codec/lists.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate, withRoom } from '../../../../runtime/memory.ts';
import type { TermCursor } from '../../../../segment/term-dictionary.ts';
import type { Collector } from '../../aggregator.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { NO_INTS } from '../../values/no-values.ts';
import { OwnedValues } from '../../values/owned-values.ts';
import { DictionaryTerms, type SegmentTerms } from '../../values/segment-terms.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import type { CountedValues } from '../counted-source.ts';
import { inUnevenSteps } from '../in-uneven-steps.ts';
import { IntegerCounts, MOST_CELLS } from '../integer-counts.ts';
import type { DistinctCounters, Sketch } from './distinct-counters.ts';
import { fingerprint, hashNumber, hashTerm } from './fingerprint.ts';

/** By owner. */
export type Sketches = readonly (Sketch | undefined)[];

/** A hash takes about as long as adding up so many values. */
const COST_OF_HASH = 8;

export function collectDistinct(
  { reader, terms }: CountedValues,
  counters: DistinctCounters,
  scope: SegmentScope,
  ownerLimit: number,
): Collector<Sketches> {
  // A table of ordinals may be as large as the hashes that it spares.
  if (IntegerCounts.suits(reader, ownerLimit, Math.max(MOST_CELLS, 2 * (terms?.idLimit ?? 0))))
    return markingCollector(new IntegerCounts(reader, ownerLimit, scope, true), terms, counters, scope);
  return terms ? termCollector(terms, counters, scope) : numberCollector(reader, counters, scope);
}

/** Marks the integers or ordinals that each owner has, and hashes them at the end. */
function markingCollector(
  integers: IntegerCounts,
  terms: SegmentTerms | undefined,
  counters: DistinctCounters,
  scope: SegmentScope,
): Collector<Sketches> {
  const { counts, least, width, ownerCount } = integers;
  return {
    prepare: (batch, isUndivided) => integers.prepare(batch, isUndivided),
    collect: (rows) => integers.collect(rows),
    *finish() {
      const { values: used, length } = yield* usedOffsets(integers, scope);
      const hashes = yield* hashEach(length, (i) => least + used[i], terms, scope);
      counters.reserve(ownerCount);
      yield* inBlocks(scope.job, ownerCount * length, (from, to) => {
        for (let pair = from; pair < to; pair++) {
          const owner = (pair / length) | 0;
          const i = pair - owner * length;
          if (counts[owner * width + used[i]] > 0) counters.add(owner, hashes[2 * i], hashes[2 * i + 1]);
        }
      });
      return counters.sketches;
    },
  };
}

/** The values that some owner has, as distances from the least. */
function* usedOffsets({ counts, width, ownerCount }: IntegerCounts, scope: SegmentScope): Task<IntList> {
  const used = new IntList(scope);
  yield* inUnevenSteps(scope.job, width, (offset) => {
    let owner = 0;
    while (owner < ownerCount && counts[owner * width + offset] === 0) owner++;
    if (owner < ownerCount) used.push(offset);
    return owner;
  });
  return used;
}

/** The fingerprints of some numbers, or of the terms with these ids, side by side. */
function* hashEach(
  count: number,
  valueAt: (i: number) => number,
  terms: SegmentTerms | undefined,
  scope: SegmentScope,
): Task<Int32Array> {
  const hashes = allocate(scope, Int32Array, 2 * count);
  let done = 0;
  if (terms) {
    yield* terms.read(count, valueAt, (_, bytes, start, end) => {
      hashTerm(bytes, start, end);
      keepFingerprint(hashes, done++);
    });
  } else {
    yield* inBlocks(scope.job, count, (from, to) => {
      for (let i = from; i < to; i++) {
        hashNumber(valueAt(i), 0);
        keepFingerprint(hashes, i);
      }
    });
  }
  return hashes;
}

function keepFingerprint(hashes: Int32Array, i: number): void {
  hashes[2 * i] = fingerprint[0];
  hashes[2 * i + 1] = fingerprint[1];
}

function numberCollector(reader: ValueReader, counters: DistinctCounters, scope: SegmentScope): Collector<Sketches> {
  const joined = new OwnedValues(scope, false);
  return {
    prepare(batch) {
      reader.load(batch);
      return COST_OF_HASH * reader.mostPerDoc;
    },
    collect(rows) {
      counters.reserve(rows.ownerCount);
      const { count, values, residuals, owners, owner } = joined.join(rows, reader, reader.values, reader.residuals);
      for (let i = 0; i < count; i++) {
        hashNumber(values[i], residuals ? residuals[i] : 0);
        counters.add(owners ? owners[i] : owner, fingerprint[0], fingerprint[1]);
      }
    },
    finish: () => scope.job.once(() => counters.sketches),
  };
}

/** Hashes each term when it is first met. */
function termCollector(terms: SegmentTerms, counters: DistinctCounters, scope: SegmentScope): Collector<Sketches> {
  const { reader } = terms;
  const joined = new OwnedValues(scope, false);
  const cursor = terms instanceof DictionaryTerms ? terms.dictionary?.cursor() : undefined;
  let hashes = NO_INTS;
  return {
    prepare(batch) {
      reader.load(batch);
      const known = (hashes = withRoom(scope, hashes, 2 * terms.idLimit));
      const { count, values } = reader;
      for (let i = 0; i < count; i++) {
        const id = values[i] | 0;
        if (known[2 * id] !== 0) continue;
        hashTermWith(id, terms, cursor);
        keepFingerprint(known, id);
      }
      return COST_OF_HASH * reader.mostPerDoc;
    },
    collect(rows) {
      counters.reserve(rows.ownerCount);
      const { count, values, owners, owner } = joined.join(rows, reader, reader.values, undefined);
      for (let i = 0; i < count; i++) {
        const at = 2 * (values[i] | 0);
        counters.add(owners ? owners[i] : owner, hashes[at], hashes[at + 1]);
      }
    },
    finish: () => scope.job.once(() => counters.sketches),
  };
}

/** A repeatable step. */
function hashTermWith(id: number, terms: SegmentTerms, cursor: TermCursor | undefined): void {
  if (!(terms instanceof DictionaryTerms)) {
    hashTerm(terms.table.bytes, terms.table.start(id), terms.table.end(id));
  } else if (cursor && id < terms.termCount) {
    cursor.seekOrdinal(id);
    hashTerm(cursor.term, terms.prefix.length, cursor.termLength);
  } else if (terms.standIn) {
    hashTerm(terms.standIn, 0, terms.standIn.length);
  }
}
