import { compareText, rangeOf } from '../../common/bytes.ts';
import { unsupported } from '../../common/errors.ts';
import { DocumentParser } from '../../index/mapping/document-parser.ts';
import type { Cell } from '../../index/mapping/fields/doc-values.ts';
import { plainDistance, readStored, type VectorSpace } from '../../index/mapping/fields/vector/values.ts';
import { DISCARD, type ParserSink } from '../../index/mapping/parser-sink.ts';
import type { Value } from '../../script/values.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { FieldDocument, type FillValues } from './field-document.ts';
import { cellReader, valueOfTerm, type ScriptField } from './field-values.ts';
import type { Comparison } from './vector-arguments.ts';

/** A document that a request brings, with the values that an index would hold for it. */
export class GivenDocument extends FieldDocument {
  private readonly terms = new Map<string, string[]>();
  private readonly cells = new Map<string, Cell[]>();
  private readonly vectors = new Map<string, Uint8Array[]>();

  constructor(
    index: SearchableIndex,
    now: number,
    private readonly text: string,
  ) {
    super(index, now);
    const keep = <T>(lists: Map<string, T[]>, field: string, value: T): void => {
      if (sink.doc !== 0) return;
      if (!lists.get(field)?.push(value)) lists.set(field, [value]);
    };
    const sink: ParserSink = {
      ...DISCARD,
      doc: 0,
      beginNested: () => (sink.doc = 1),
      addKeyword: (field, bytes, start, end) =>
        keep(this.terms, field, Buffer.from(bytes.subarray(start, end)).toString()),
      addVector: (field, stored) => keep(this.vectors, field, new Uint8Array(stored)),
      addNumber: (field, value, residual) => keep<Cell>(this.cells, field, [value, residual]),
    };
    new DocumentParser(index.schema).parse(rangeOf(text), rangeOf('_id'), sink, (_, scanner) => scanner.skipValue());
  }

  termFrequency(): number {
    throw unsupported('[termFreq] on a document that is not indexed');
  }

  protected open(field: ScriptField): FillValues {
    const found = this.valuesOf(field);
    return (values) => {
      for (const [i, value] of found.entries()) values[i] = value;
      return found.length;
    };
  }

  protected openVectors(space: VectorSpace): () => (() => Float32Array) | undefined {
    const [stored] = this.vectors.get(space.name) ?? [];
    return () => stored && (() => readStored(stored, space));
  }

  protected measureOf({ space, vector }: Comparison): () => number {
    const read = this.openVectors(space)();
    return () => (read ? plainDistance(space.metric, vector, read()) || 0 : NaN);
  }

  protected readSource(): Buffer {
    return Buffer.from(this.text);
  }

  protected identity(): number {
    return 0;
  }

  private valuesOf(field: ScriptField): Value[] {
    if (field.family === 'keyword')
      return [...new Set(this.terms.get(field.name))]
        .sort(compareText)
        .flatMap((term) => valueOfTerm(field, term) ?? []);
    const read = cellReader(field);
    return (this.cells.get(field.name) ?? []).sort((a, b) => a[0] - b[0] || a[1] - b[1]).map((cell) => read(...cell));
  }
}
