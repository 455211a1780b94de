import type { JsonObject, JsonOutput } from '../json/value.ts';

/** What the user says of a file where it cannot speak for itself. */
export interface ReadOptions {
  readonly id?: string;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: 'point' | 'comma';
  readonly dates?: 'dmy' | 'mdy';
  /** Lines above the header. */
  readonly skip?: number;
  /** For a table without a header. */
  readonly columns?: readonly string[];
  /** By field: those of `--type`, and those that the index has. */
  readonly types: ReadonlyMap<string, string>;
}

export type Row = { /** Its line, or its number or name where there are no lines. */ readonly row: number | string } & (
  | { readonly id: string | undefined; readonly source: string; readonly refusal?: undefined }
  | { readonly refusal: string; readonly raw?: JsonOutput }
);

/** A source that has been read through once, so that its fields are known before anything is written. */
export interface DataSet {
  /** How it was understood, such as `CSV in UTF-8`. */
  readonly description: string;
  readonly notes: readonly string[];
  readonly total: number;
  readonly fields: ReadonlyMap<string, JsonObject>;
  /** The `_meta` of an index that is made for it. */
  readonly meta?: JsonObject;
  rows(): AsyncIterable<Row>;
}

/** Reads a file from its start, each time that it is called. */
export type Reader<Chunk> = () => AsyncIterable<Chunk>;

export function noId(field: string): string {
  return `it has no id in "${field}"`;
}

/** The name that the user means: the same, or the only one that differs just in case. */
export function nameAmong(names: Iterable<string>, given: string): string {
  const alike = [...names].filter((name) => name.toLowerCase() === given.toLowerCase());
  return alike.length === 1 ? alike[0] : given;
}
