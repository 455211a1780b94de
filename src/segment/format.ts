import { DECODE_SIZE } from '../store/arena.ts';
import type { FileRef } from '../store/page-format.ts';

/** Queries work through a segment in aligned windows of this many documents. A column block holds one window. */
export const WINDOW_SIZE = DECODE_SIZE;
export const WINDOW_SHIFT = Math.log2(WINDOW_SIZE);
export const NO_MORE_DOCS = 0x7fffffff;

/** Fields that every document has, or may have. Mappings cannot use these names. */
export const ID_FIELD = '_id';
export const ROUTING_FIELD = '_routing';
export const SEQ_NO_FIELD = '_seq_no';
export const VERSION_FIELD = '_version';

/** The contents of a segment file's footer. Each structure's layout is described beside its writer. */
export interface SegmentContents {
  readonly fields: readonly FieldInfo[];
  readonly sourceGroups: RecordsInfo;
  readonly idFilter: RecordsInfo;
  /** Absent if documents stand in their order of arrival. */
  readonly sortedBy?: readonly OrderKey[];
}

/** One of the keys that an index keeps its documents in order by. Nested objects follow their root. */
export interface OrderKey {
  readonly field: string;
  readonly descending: boolean;
  readonly missingFirst: boolean;
  /** Which of several values counts: the greatest, or else the least. */
  readonly byGreatest: boolean;
}

/** How an index wants its segments written. */
export interface Layout {
  readonly sortedBy: readonly OrderKey[];
  /** The fields whose runs of equal values are recorded. */
  readonly clusters: readonly string[];
  /** Whether aggregations use the order and the runs, and each block of a number column has its sum recorded. */
  readonly isTurbo: boolean;
}

export const PLAIN_LAYOUT: Layout = { sortedBy: [], clusters: [], isTurbo: false };

/**
 * Every field type of a mapping is stored in one of four ways: text as terms and norms, keywords as terms and a column
 * of their ordinals, numbers as a column, and vectors as themselves and a column of their ordinals.
 */
export interface FieldInfo {
  readonly name: string;
  readonly terms?: TermsInfo;
  readonly norms?: RecordsInfo;
  readonly column?: ColumnInfo;
  readonly vectors?: VectorsInfo;
}

export interface RecordsInfo {
  readonly address: number;
  readonly count: number;
  readonly size: number;
}

export interface TermsInfo {
  readonly termCount: number;
  /** Documents with at least one term, and the terms in them all: the two halves of BM25's average length. */
  readonly docCount: number;
  readonly tokenCount: number;
  readonly hasPositions: boolean;
  readonly leaves: RecordsInfo;
  readonly root: { readonly address: number; readonly length: number; readonly height: number };
}

export interface StreamInfo {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  /** Whether every value is a safe integer. */
  readonly integral: boolean;
  readonly blocks: RecordsInfo;
  /** A double for each block. */
  readonly sums?: RecordsInfo;
}

export interface ColumnInfo {
  /** Documents with at least one value. */
  readonly docCount: number;
  readonly values: StreamInfo;
  /** Only if some value is an integer that a double cannot hold. */
  readonly residuals?: StreamInfo;
  /** Only if some document does not have exactly one value. */
  readonly spread?: { readonly counts: StreamInfo; readonly windowStarts: RecordsInfo };
  /** Only for a cluster key that has few runs, and no document with several values. */
  readonly runs?: RecordsInfo;
}

export interface VectorsInfo {
  readonly vectors: RecordsInfo;
  readonly docs: RecordsInfo;
}

/** A segment as a manifest names it. */
export interface SegmentEntry {
  readonly file: FileRef;
  readonly docCount: number;
  /** Each number column's minimum and maximum, so that a segment can be ruled out without being opened. */
  readonly ranges: readonly (readonly [field: string, min: number, max: number])[];
  readonly vectorCounts: readonly (readonly [field: string, count: number])[];
  readonly deletions?: { readonly file: FileRef; readonly count: number };
  readonly graphs: readonly { readonly field: string; readonly file: FileRef }[];
}

export function filesOf({ file, deletions, graphs }: SegmentEntry): FileRef[] {
  return [file, ...(deletions ? [deletions.file] : []), ...graphs.map((graph) => graph.file)];
}

export function liveDocsOf(entry: SegmentEntry): number {
  return entry.docCount - (entry.deletions?.count ?? 0);
}
