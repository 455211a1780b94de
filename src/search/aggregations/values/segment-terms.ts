import type { BytesTable } from '../../../codec/bytes-table.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import type { TermDictionary } from '../../../segment/term-dictionary.ts';
import type { OrdinalSpan } from '../../plan/span-cursor.ts';
import { inBlocks } from '../in-blocks.ts';
import type { ValueReader } from './value-reader.ts';

const TERMS_PER_STEP = 256;

export type TermVisitor = (id: number, bytes: Buffer, start: number, end: number) => void;

/** One segment's terms. The values of its reader are their ids, of which each term has one. */
export type SegmentTerms = DictionaryTerms | ScriptedTerms;

interface NumberedTerms {
  readonly reader: ValueReader;
  /** Every id that has been read so far is below this. */
  readonly idLimit: number;
  /** Visits the terms with `count` ids, which is fastest if they ascend. */
  read(count: number, idAt: (i: number) => number, visit: TermVisitor): Task<void>;
}

/** Ids are ordinals, and so ascend with the terms. A stand-in that is none of them has the one after the last. */
export class DictionaryTerms implements NumberedTerms {
  readonly termCount: number;
  readonly span: OrdinalSpan;
  readonly standInId: number | undefined;
  readonly reader: ValueReader;

  /** A repeatable step. Where the dictionary is shared with other fields, `span` has the terms that follow `prefix`. */
  constructor(
    readonly dictionary: TermDictionary | undefined,
    readonly prefix: Buffer,
    span: OrdinalSpan | undefined,
    readonly standIn: Buffer | undefined,
    openReader: (standInId: number | undefined) => ValueReader,
    private readonly job: Job,
  ) {
    this.termCount = dictionary?.info.termCount ?? 0;
    this.span = span ?? [0, this.termCount];
    const place = standIn && this.placeOf(standIn);
    this.standInId = place === undefined || Number.isInteger(place) ? place : this.termCount;
    this.reader = openReader(this.standInId);
  }

  get idLimit(): number {
    return this.termCount + 1;
  }

  /** A term's ordinal, or half less than that of the next if the dictionary lacks it. A repeatable step. */
  placeOf(term: Buffer): number {
    const cursor = this.dictionary?.cursor();
    const whole = Buffer.concat([this.prefix, term]);
    return cursor?.seekExact(whole, 0, whole.length) ? cursor.ordinal : (cursor?.ordinal ?? 0) - 0.5;
  }

  read(count: number, idAt: (i: number) => number, visit: TermVisitor): Task<void> {
    const { standIn } = this;
    const cursor = this.dictionary?.cursor();
    let next = 0;
    return this.job.repeat(() => {
      for (const end = Math.min(count, next + TERMS_PER_STEP); next < end; next++) {
        const id = idAt(next);
        if (cursor && id < this.termCount) {
          cursor.seekOrdinal(id);
          visit(id, cursor.term, this.prefix.length, cursor.termLength);
        } else if (standIn) {
          visit(id, standIn, 0, standIn.length);
        }
      }
      return next < count;
    });
  }

  /** As in OpenSearch, terms that only deleted documents have are among them until a merge drops them. */
  readAll(visit: TermVisitor): Task<void> {
    const [first, end] = this.span;
    const count = end - first + Number(this.standInId === this.termCount);
    return this.read(count, (i) => (first + i < end ? first + i : this.termCount), visit);
  }
}

/** Ids are given out as terms are met. */
export class ScriptedTerms implements NumberedTerms {
  constructor(
    readonly table: BytesTable,
    readonly reader: ValueReader,
    private readonly job: Job,
  ) {}

  get idLimit(): number {
    return this.table.size;
  }

  read(count: number, idAt: (i: number) => number, visit: TermVisitor): Task<void> {
    const { table } = this;
    return inBlocks(this.job, count, (from, to) => {
      for (let i = from; i < to; i++) {
        const id = idAt(i);
        visit(id, table.bytes, table.start(id), table.end(id));
      }
    });
  }
}
