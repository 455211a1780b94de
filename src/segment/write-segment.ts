import { hashBytes } from '../codec/hash.ts';
import { IntList } from '../codec/lists.ts';
import { Account } from '../runtime/account.ts';
import type { Job, Task } from '../runtime/job.ts';
import { allocate } from '../runtime/memory.ts';
import { newFileStem, writePagedFile, type PagedFileWriter } from '../store/paged-file-writer.ts';
import { ColumnWriter } from './column-writer.ts';
import type { DocOrder } from './doc-order.ts';
import {
  ID_FIELD,
  PLAIN_LAYOUT,
  WINDOW_SIZE,
  type ColumnInfo,
  type Layout,
  type FieldInfo,
  type SegmentContents,
  type SegmentEntry,
} from './format.ts';
import { IdFilterWriter } from './id-filter.ts';
import { normOf } from './norms.ts';
import { writeRecords } from './records.ts';
import { RunsWriter } from './runs.ts';
import type { ColumnInput, KeywordInput, SegmentInput, TextInput, VectorInput } from './segment-input.ts';
import { SourcesWriter } from './sources.ts';
import { GatheredValues, ValueLookup } from './value-lookup.ts';
import { writeTerms } from './write-terms.ts';

/** One field of each input, where the input has it. */
type Parts<Input> = readonly (Input | undefined)[];
type Structures = Omit<FieldInfo, 'name'>;

/** Every cut makes the sources writer repack a group that it could have copied. */
const SOURCES_PER_PIECE = 16_384;

/** Writes the documents that `order` picks from `inputs` as a new segment file. This is both flush and merge. */
export function* writeSegment(
  folder: string,
  inputs: readonly SegmentInput[],
  order: DocOrder,
  job: Job,
  layout = PLAIN_LAYOUT,
): Task<SegmentEntry> {
  const write = (out: PagedFileWriter): Task<SegmentContents> =>
    new SegmentWriter(out, inputs, order, layout, job).write();
  const { ref, contents } = yield* writePagedFile(folder, `${newFileStem()}.seg`, write);
  return {
    file: ref,
    docCount: order.docCount,
    ranges: contents.fields.flatMap(({ name, column, terms, vectors }) =>
      column && !terms && !vectors ? [[name, column.values.min, column.values.max] as const] : [],
    ),
    vectorCounts: contents.fields.flatMap(({ name, vectors }) =>
      vectors ? [[name, vectors.docs.count] as const] : [],
    ),
    graphs: [],
  };
}

class SegmentWriter {
  private readonly idFilter: IdFilterWriter;

  constructor(
    private readonly out: PagedFileWriter,
    private readonly inputs: readonly SegmentInput[],
    private readonly order: DocOrder,
    private readonly layout: Layout,
    private readonly job: Job,
  ) {
    this.idFilter = new IdFilterWriter(order.docCount, job);
  }

  *write(): Task<SegmentContents> {
    const { out, inputs, order, job } = this;
    const sources = new SourcesWriter(out);
    yield* order.forEachPiece(
      job,
      (input, from, to) => inputs[input].copySources(sources, from, to),
      SOURCES_PER_PIECE,
    );
    const sourceGroups = sources.finish();

    const fields: FieldInfo[] = [];
    for (const [name, field] of new Map(inputs.flatMap((input) => [...input.fields]))) {
      // A field's type never changes, so all inputs store it in the same way.
      const parts = <Input>(_like: Input): Parts<Input> =>
        inputs.map((input) => input.fields.get(name) as Input | undefined);
      if (field.kind === 'text') fields.push({ name, ...(yield* this.writeText(parts(field))) });
      else if (field.kind === 'keyword') fields.push({ name, ...(yield* this.writeKeyword(parts(field), name)) });
      else if (field.kind === 'number') fields.push({ name, column: yield* this.writeColumn(parts(field), name) });
      else fields.push({ name, ...(yield* this.writeVectors(parts(field), name, field.vectorBytes)) });
    }
    const { sortedBy } = this.layout;
    return {
      fields,
      sourceGroups,
      idFilter: this.idFilter.finish(out),
      sortedBy: sortedBy.length > 0 ? sortedBy : undefined,
    };
  }

  private *writeText(parts: Parts<TextInput>): Task<Structures> {
    const { out, order, job } = this;
    const norms = allocate(job, Uint8Array, order.docCount);
    yield* order.forEachPiece(job, (input, from, to) =>
      parts[input]?.copyNorms(from, to, norms, order.docMaps[input][from]),
    );
    let docCount = 0;
    for (let doc = 0; doc < norms.length; doc++) if (norms[doc] >= normOf(1)) docCount++;
    const { info } = yield* writeTerms(out, { scans: parts.map((part) => part?.scanTerms()), norms }, order, job);
    return { terms: { ...info, docCount }, norms: writeRecords(out, norms, norms.length, 1) };
  }

  private *writeKeyword(parts: Parts<KeywordInput>, name: string): Task<Structures> {
    const addId = (bytes: Uint8Array, start: number, end: number): void =>
      this.idFilter.add(hashBytes(bytes, start, end));
    const request = { scans: parts.map((part) => part?.scanTerms()), onTerm: name === ID_FIELD ? addId : undefined };
    const { info, ordinalMaps } = yield* writeTerms(this.out, request, this.order, this.job);
    const column = yield* this.writeColumn(parts, name, ordinalMaps);
    return { terms: { ...info, docCount: column?.docCount ?? 0 }, column };
  }

  private *writeColumn(
    parts: Parts<ColumnInput>,
    name: string,
    mappings: readonly (Int32Array | undefined)[] = [],
  ): Task<ColumnInfo | undefined> {
    const { order, layout, job } = this;
    const runs = layout.clusters.includes(name) ? new RunsWriter(order.docCount, job) : undefined;
    const writer = new ColumnWriter(this.out, layout.isTurbo && mappings.length === 0, runs);
    if (!order.keepsInputOrder) {
      const account = new Account(job);
      const gathered = new GatheredValues(
        this.inputs.map((input, i) => new ValueLookup(input, parts[i], account)),
        mappings,
        account,
      );
      for (let from = 0, to; from < order.docCount; from = to) {
        to = Math.min(from + WINDOW_SIZE, order.docCount);
        writer.addDocs(to - from, gathered.gather(order.origins, from, to));
        if (job.sliceIsOver()) yield;
      }
      account.close();
      return writer.finish();
    }
    yield* order.forEachPiece(job, (input, from, to) => {
      const part = parts[input];
      if (part) writer.addDocs(to - from, part.readColumn(from, to), mappings[input]);
      else writer.addEmptyDocs(to - from);
    });
    return writer.finish();
  }

  /** The vectors in document order, the document of each, and a column that leads back from documents to them. */
  private *writeVectors(parts: Parts<VectorInput>, name: string, vectorBytes: number): Task<Structures> {
    const { out, order, job } = this;
    const docs = new IntList(job);
    const mappings = this.inputs.map(({ docCount }, input) => parts[input] && allocate(job, Int32Array, docCount));
    out.endPage();
    const { address } = out;
    yield* order.forEachPiece(job, (input, from, to) => {
      const part = parts[input];
      const mapping = mappings[input];
      if (!part || !mapping) return;
      const { count, values, rows } = part.readColumn(from, to);
      for (let i = 0; i < count; i++) {
        mapping[values[i]] = docs.length;
        docs.push(order.docMaps[input][from + (rows ? rows[i] : i)]);
        out.append(part.vector(values[i]));
      }
    });
    if (docs.length === 0) return {};
    const vectors = {
      vectors: { address, count: docs.length, size: vectorBytes },
      docs: writeRecords(out, new Uint8Array(docs.values.buffer), docs.length, 4),
    };
    return { vectors, column: yield* this.writeColumn(parts, name, mappings) };
  }
}
