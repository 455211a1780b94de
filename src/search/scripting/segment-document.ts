import { mixBits } from '../../codec/hash.ts';
import { lowerBound } from '../../codec/lists.ts';
import type { KeywordField } from '../../index/mapping/field.ts';
import { readStored } from '../../index/mapping/fields/vector/values.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { Measure } from '../../index/nearest/measure.ts';
import { readSource } from '../../index/stored-document.ts';
import { allocate, UNMETERED, type Meter } from '../../runtime/memory.ts';
import { javaStringHash } from '../../script/java/hashes.ts';
import { spend } from '../../script/runtime/run.ts';
import type { Value } from '../../script/values.ts';
import { ColumnCursor } from '../../segment/column.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import { Freqs } from '../../segment/postings.ts';
import type { Segment } from '../../segment/segment.ts';
import { nestedSource } from '../fetch/hit-source.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { FieldDocument, type FillValues } from './field-document.ts';
import { cellReader, valueOfTerm, type ScriptField } from './field-values.ts';
import type { Comparison } from './vector-arguments.ts';

const MOST_TERMS_REMEMBERED = 4096;
const oneDoc = new Int32Array(1);
const oneDistance = new Float64Array(1);
const windowDocs = new Int32Array(WINDOW_SIZE);

/** One window of a column, which is read whole when a script asks for any document in it. */
class ColumnWindow {
  readonly cells: ColumnCursor;
  /** Where each document's values start, and then where the last one's end. */
  readonly starts: Int32Array;
  private segment: Segment | undefined;
  private window = -1;

  constructor(
    private readonly field: string,
    meter: Meter,
  ) {
    this.cells = new ColumnCursor(meter);
    this.starts = allocate(meter, Int32Array, WINDOW_SIZE + 1);
  }

  moveTo(segment: Segment, window: number): void {
    if (window === this.window && segment === this.segment) return;
    this.window = -1;
    const column = segment.column(this.field);
    const first = window << WINDOW_SHIFT;
    const docCount = Math.min(WINDOW_SIZE, segment.docCount - first);
    for (let i = 0; i < docCount; i++) windowDocs[i] = first + i;
    const { rows, count = 0 } = column ? this.cells.read(column, windowDocs, docCount) : {};
    for (let row = 0, at = 0; row <= docCount; row++) {
      while (at < count && (rows ? rows[at] : at) < row) at++;
      this.starts[row] = at;
    }
    this.segment = segment;
    this.window = window;
  }
}

/** A document in a segment. Reading it is part of a repeatable step. */
export class SegmentDocument extends FieldDocument {
  private segment!: Segment;
  private doc = 0;

  constructor(
    index: SearchableIndex,
    now: number,
    private readonly meter: Meter,
    private readonly nestedPath: string | undefined,
  ) {
    super(index, now);
  }

  moveTo(segment: Segment, doc: number): void {
    this.segment = segment;
    this.doc = doc;
    this.leave();
  }

  termFrequency(field: string, term: string): number {
    spend(200);
    const postings = this.segment.terms(this.index.schema.field(field)?.name ?? field)?.postingsOf(Buffer.from(term));
    const block = postings?.findBlock(this.doc) ?? 0;
    if (!postings || block === postings.blockCount) return 0;
    const count = postings.decode(block, Freqs.Each);
    const at = lowerBound(postings.docs, 0, count, this.doc);
    if (at === count || postings.docs[at] !== this.doc) return 0;
    return postings.hasPositions ? postings.freqs[at] : 1;
  }

  protected open(field: ScriptField): FillValues {
    const column = new ColumnWindow(field.name, this.meter);
    const read = field.family === 'keyword' ? this.termReader(field) : cellReader(field);
    return (found) => {
      column.moveTo(this.segment, this.doc >> WINDOW_SHIFT);
      const { values, residuals } = column.cells;
      const row = this.doc & (WINDOW_SIZE - 1);
      let count = 0;
      for (let at = column.starts[row]; at < column.starts[row + 1]; at++) {
        const value = read(values[at], residuals ? residuals[at] : 0);
        if (value !== undefined) found[count++] = value;
      }
      return count;
    };
  }

  protected openVectors(field: VectorField): () => (() => Float32Array) | undefined {
    const column = new ColumnWindow(field.name, this.meter);
    return () => {
      column.moveTo(this.segment, this.doc >> WINDOW_SHIFT);
      const row = this.doc & (WINDOW_SIZE - 1);
      const vectors = this.segment.fields.get(field.name)?.vectors;
      if (!vectors || column.starts[row] === column.starts[row + 1]) return undefined;
      const ordinal = column.cells.values[column.starts[row]];
      return () => {
        const start = vectors.pin(ordinal);
        return readStored(vectors.file.arena.bytes.subarray(start, start + vectors.size), field);
      };
    };
  }

  protected measureOf({ space, vector }: Comparison): () => number {
    const measure = new Measure(space, vector, UNMETERED);
    return () => {
      oneDoc[0] = this.doc;
      measure.measure(this.segment, oneDoc, 1, oneDistance);
      return oneDistance[0];
    };
  }

  protected readSource(): Buffer {
    const { segment, doc, nestedPath } = this;
    return nestedPath === undefined ? readSource(segment, doc) : nestedSource(segment, doc, nestedPath);
  }

  protected identity(): number {
    return mixBits(this.doc) ^ javaStringHash(this.segment.entry.file.name);
  }

  private termReader(field: KeywordField): (ordinal: number) => Value | undefined {
    const known = new Map<number, Value | undefined>();
    let owner: Segment | undefined;
    return (ordinal) => {
      if (owner !== this.segment || known.size === MOST_TERMS_REMEMBERED) known.clear();
      owner = this.segment;
      let value = known.get(ordinal);
      if (value !== undefined) return value;
      const term = owner.terms(field.name)?.textOf(ordinal) ?? '';
      value = valueOfTerm(field, term);
      if (term.length <= 64) known.set(ordinal, value);
      return value;
    };
  }
}
