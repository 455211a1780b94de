import { mixBits } from '../../codec/hash.ts';
import { illegalArgument, unsupported } from '../../common/errors.ts';
import { parseDistance } from '../../index/mapping/fields/geo/distance.ts';
import { SPARSE_VECTOR } from '../../index/mapping/fields/vector/sparse-vector.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import { parseValue } from '../../script/json-values.ts';
import { DocValues, ScriptDocument } from '../../script/library/document-values.ts';
import { missingVector, StoredVector, VectorValues, type VectorFunction } from '../../script/library/vectors.ts';
import { makeReadOnly } from '../../script/runtime/containers.ts';
import { show, spend } from '../../script/runtime/run.ts';
import type { ExtraParams } from '../../script/script.ts';
import { Double, type Value } from '../../script/values.ts';
import { Freqs } from '../../segment/postings.ts';
import { compileDateFormat, DEFAULT_DATE_FORMAT } from '../../time/date-format.ts';
import { parseDateMath } from '../../time/date-math.ts';
import { fractionOf, murmur3, saltedSeed } from '../functions/hashes.ts';
import { fieldTotals } from '../plan/term-plans.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { scriptFieldOf, type ScriptField } from './field-values.ts';
import { comparisonOf, type Comparison } from './vector-arguments.ts';

/** Puts the present document's values in a list, and says how many there are. */
export type FillValues = (values: Value[]) => number;

const MOST_COUNTS_REMEMBERED = 1024;

interface OpenField {
  readonly values: DocValues;
  readonly fill: FillValues;
  /** The visit that `values` are of. */
  visit: number;
}

/** `doc`, apart from where its values come from. A field is read when a script first asks for it. */
export abstract class FieldDocument extends ScriptDocument {
  /** The size of the present document's source, if that has been parsed. */
  sourceBytes = 0;
  private readonly fields = new Map<Value, OpenField>();
  private readonly termCounts = new Map<string, number>();
  /** The last query for each field and metric, so that a script's own is prepared once. */
  private readonly measures = new Map<string, { readonly query: Value; readonly measure: () => number }>();
  private visit = 0;
  private source: Value | undefined;

  constructor(
    protected readonly index: SearchableIndex,
    private readonly now: number,
  ) {
    super();
    makeReadOnly(this);
  }

  protected abstract open(field: ScriptField): FillValues;
  /** Undefined if the present document has no vector. */
  protected abstract openVectors(field: VectorField): () => (() => Float32Array) | undefined;
  /** It gives NaN for a document that has no vector. */
  protected abstract measureOf(comparison: Comparison): () => number;
  protected abstract readSource(): Buffer;
  /** Differs from one document to another. */
  protected abstract identity(): number;

  /** Forgets what was read of the last document. */
  protected leave(): void {
    this.visit++;
    this.sourceBytes = 0;
    this.source = undefined;
  }

  override has(name: Value): boolean {
    return name === INDEX_FIELD || this.index.schema.field(show(name)) !== undefined;
  }

  override get(name: Value): DocValues {
    const field = this.fields.get(name) ?? this.add(name);
    const { values } = field;
    if (field.visit !== this.visit) {
      const count = field.fill(values);
      if (values.length !== count) values.length = count;
      field.visit = this.visit;
      spend(4 * count);
    }
    return values;
  }

  readonly extraParams: ExtraParams = (name) => {
    if (name === '_fields') throw unsupported('[params._fields]');
    if (name !== '_source') return name === 'doc' || name === '_doc' ? this : undefined;
    if (this.source !== undefined) return this.source;
    const bytes = this.readSource();
    this.sourceBytes = bytes.length;
    return (this.source = parseValue(bytes));
  };

  randomScore(seed: number, field?: string): number {
    const salted = saltedSeed(seed, this.index.name);
    if (field === undefined) return fractionOf(mixBits(this.identity() ^ salted));
    const [first] = this.get(field);
    if (first === undefined) return fractionOf(salted);
    if (typeof first === 'object' && !(first instanceof Double))
      throw illegalArgument(`[randomScore] needs a field of numbers or keywords, which [${field}] is not`);
    return fractionOf(murmur3(Buffer.from(show(first)), salted));
  }

  occurrences(name: string, term?: string): number {
    const field = this.index.schema.field(name)?.name ?? name;
    if (term === undefined) return fieldTotals(this.index, field).tokenCount;
    const key = JSON.stringify([field, term]);
    let count = this.termCounts.get(key);
    if (count !== undefined) return count;
    count = 0;
    for (const segment of this.index.segments) {
      const postings = segment.terms(field)?.postingsOf(Buffer.from(term));
      spend(200 + 16 * (postings?.blockCount ?? 0));
      if (!postings?.hasPositions) count += postings?.docFreq ?? 0;
      else
        for (let block = 0; block < postings.blockCount; block++)
          count += postings.freqs[postings.decode(block, Freqs.RunningSums) - 1];
    }
    if (this.termCounts.size < MOST_COUNTS_REMEMBERED && key.length < 256) this.termCounts.set(key, count);
    return count;
  }

  distanceTo(query: Value, field: string, { metric, isElastic }: VectorFunction): number {
    const { schema } = this.index;
    if (schema.field(field)?.awaitsValue) throw missingVector();
    const key = `${metric} ${field}`;
    let known = this.measures.get(key);
    if (known?.query !== query) {
      const comparison = comparisonOf(schema, field, metric, query, isElastic ? 'big-endian' : 'little-endian');
      spend(4 * comparison.vector.length);
      this.measures.set(key, (known = { query, measure: this.measureOf(comparison) }));
    }
    spend(64);
    const distance = known.measure();
    if (Number.isNaN(distance)) throw missingVector();
    return distance;
  }

  parseDate(text: string): number {
    return parseDateMath(text, { format: compileDateFormat(DEFAULT_DATE_FORMAT), now: this.now, roundUp: false });
  }

  parseDistance(text: string): number {
    return parseDistance(text);
  }

  private add(name: Value): OpenField {
    const opened = this.addVectors(show(name)) ?? this.addValues(name);
    this.fields.set(name, opened);
    return opened;
  }

  private addVectors(name: string): OpenField | undefined {
    const field = this.index.schema.field(name);
    let fill: FillValues;
    if (field?.family === 'vector') {
      const find = this.openVectors(field);
      fill = (values) => {
        const read = find();
        values[0] = read ? new StoredVector(read) : null;
        return read ? 1 : 0;
      };
    } else if (field?.family === 'keyword' && field.type === SPARSE_VECTOR) {
      fill = this.open(field);
    } else {
      return undefined;
    }
    return { values: makeReadOnly(Object.assign(new VectorValues(), { field: name })), fill, visit: -1 };
  }

  private addValues(name: Value): OpenField {
    const { index } = this;
    const field = name === INDEX_FIELD ? undefined : scriptFieldOf(show(name), index.schema.field(show(name)));
    const constant = field ? (field.family === 'keyword' ? field.constant : undefined) : index.name;
    const fillConstant: FillValues = (values) => {
      values[0] = constant ?? null;
      return 1;
    };
    const fill = field && constant === undefined ? this.open(field) : fillConstant;
    return { values: makeReadOnly(new DocValues()), fill, visit: -1 };
  }
}
