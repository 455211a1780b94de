import { toLong, type Long } from '../common/long.ts';
import type { Arena } from '../store/arena.ts';
import type { FileRef } from '../store/page-format.ts';
import type { PagedFile } from '../store/paged-file.ts';
import { Column } from './column.ts';
import { Deletions } from './deletions.ts';
import { ID_FIELD, type FieldInfo, type OrderKey, type SegmentContents, type SegmentEntry } from './format.ts';
import { mayHoldId } from './id-filter.ts';
import { Freqs } from './postings.ts';
import { Records } from './records.ts';
import { Sources } from './sources.ts';
import { TermDictionary } from './term-dictionary.ts';

/** The readers of one field. See `FieldInfo` for which it has. */
export interface SegmentField {
  readonly terms: TermDictionary | undefined;
  /** One byte for each document; a window's bytes lie in one page. */
  readonly norms: Records | undefined;
  /** Numbers, the ordinals of terms, or the ordinals of vectors. */
  readonly column: Column | undefined;
  /** By ordinal, in document order: each vector, and its document as a 32-bit integer. */
  readonly vectors: Records | undefined;
  readonly vectorDocs: Records | undefined;
}

export type FileOpener = <Contents>(file: FileRef) => PagedFile<Contents>;

interface Readers {
  readonly fields: ReadonlyMap<string, SegmentField>;
  readonly sources: Sources;
  readonly idFilter: Records;
}

/** Fronts one segment with its deletions and graphs. Nothing is read until it is asked for. */
export class Segment {
  readonly docCount: number;
  readonly arena: Arena;
  readonly file: PagedFile<SegmentContents>;
  readonly deletions: Deletions | undefined;
  private readonly graphs = new Map<string, PagedFile>();
  private readers: Readers | undefined;

  constructor(
    readonly entry: SegmentEntry,
    open: FileOpener,
  ) {
    this.docCount = entry.docCount;
    this.file = open(entry.file);
    this.arena = this.file.arena;
    this.deletions = entry.deletions && new Deletions(open(entry.deletions.file));
    for (const { field, file } of entry.graphs) this.graphs.set(field, open(file));
  }

  get fields(): ReadonlyMap<string, SegmentField> {
    return this.open().fields;
  }

  get sortedBy(): readonly OrderKey[] {
    return this.file.contents.sortedBy ?? [];
  }

  get sources(): Sources {
    return this.open().sources;
  }

  /** Reads the footer of each file, which shows one that is missing, cut short or from a newer release. */
  checkFooters(): void {
    for (const file of [this.file, this.deletions?.file, ...this.graphs.values()]) void file?.contents;
  }

  terms(field: string): TermDictionary | undefined {
    return this.fields.get(field)?.terms;
  }

  column(field: string): Column | undefined {
    return this.fields.get(field)?.column;
  }

  graph(field: string): PagedFile | undefined {
    return this.graphs.get(field);
  }

  /** A document's first value in a column of integers. */
  numberOf(field: string, doc: number): Long | undefined {
    const value = this.column(field)?.valuesOf(doc)[0];
    // A double past 2^53 may be exact, but it does not print so.
    return typeof value === 'number' ? toLong(value, 0) : value;
  }

  /** A document's first term in a keyword field. */
  keywordOf(field: string, doc: number): string | undefined {
    const ordinal = this.numberOf(field, doc);
    return ordinal === undefined ? undefined : this.terms(field)?.textOf(Number(ordinal));
  }

  /** All of them, in order. */
  keywordsOf(field: string, doc: number): string[] | undefined {
    const { column, terms } = this.fields.get(field) ?? {};
    const texts = terms && column?.valuesOf(doc).map((ordinal) => terms.textOf(Number(ordinal)));
    return texts?.length ? texts : undefined;
  }

  /** The last document with an id, deleted or not, or -1. `hash` is the id's `hashBytes`. */
  findId(bytes: Uint8Array, start: number, end: number, hash: number): number {
    if (!mayHoldId(this.open().idFilter, hash)) return -1;
    const postings = this.terms(ID_FIELD)?.postingsOf(bytes, start, end);
    if (!postings) return -1;
    const count = postings.decode(postings.blockCount - 1, Freqs.None);
    return postings.docs[count - 1];
  }

  private open(): Readers {
    if (this.readers) return this.readers;
    const { file } = this;
    const { fields, sourceGroups, idFilter } = file.contents;
    return (this.readers = {
      fields: new Map(fields.map((info) => [info.name, openField(file, info)])),
      sources: new Sources(file, sourceGroups),
      idFilter: new Records(file, idFilter),
    });
  }
}

function openField(file: PagedFile, { terms, norms, column, vectors }: FieldInfo): SegmentField {
  return {
    terms: terms && new TermDictionary(file, terms),
    norms: norms && new Records(file, norms),
    column: column && new Column(file, column),
    vectors: vectors && new Records(file, vectors.vectors),
    vectorDocs: vectors && new Records(file, vectors.docs),
  };
}
