import type { Task } from '../../../runtime/job.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { KeyFilter } from '../values/owned-values.ts';
import type { ValueReader } from '../values/value-reader.ts';

export type KeyVisitor = (key: number, residual: number) => void;

/** Some of a segment's keys. Those with a count of 0 only hold a place. */
export interface CountedKeys {
  readonly size: number;
  readonly keys: Float64Array;
  readonly counts: Int32Array | Float64Array;
}

/** The keys of one segment. */
export interface SegmentKeys<Glossary = unknown> {
  readonly reader: ValueReader;
  /** Whether residuals are part of the keys. */
  readonly isExact?: boolean;
  readonly accepts?: KeyFilter;
  /** Where keys mean nothing outside the segment, it makes them indexes into a glossary, which is plain data. */
  resolve(counted: CountedKeys): Task<Glossary>;
}

/** What differs between the terms of keywords, of numbers and of several sources. A key is a double and a residual. */
export interface TermKeys<Glossary = unknown> {
  /** What `typed_keys` puts before `terms`. */
  readonly kind: 's' | 'l' | 'ul' | 'd' | 'multi_';
  /** With `isBare`, they are the stored values alone: none stands in for a missing one, and none is left out. */
  open(scope: SegmentScope, isBare?: boolean): Task<SegmentKeys<Glossary>>;
  /** Returns the key here for each of a glossary's, or undefined if they are the same. It is charged to the job. */
  absorb(glossary: Glossary): Task<Int32Array | undefined>;
  export(): Glossary;
  /** Names each wanted key of a segment, if that can be done without reading its documents. */
  listAll?(scope: SegmentScope, visit: KeyVisitor): Task<boolean>;
  /** Says how many documents of a segment, deleted ones too, have a key, if that is stored. It is a repeatable step. */
  frequenciesIn?(scope: SegmentScope): Task<((key: number) => number) | undefined>;
  compare(a: number, b: number): number;
  /** The members of a bucket that give its key. */
  render(key: number, residual: number): string;
}

/** Keys that can be part of a tuple. */
export interface PartKeys<Glossary = unknown> extends TermKeys<Glossary> {
  text(key: number, residual: number): string;
  json(key: number, residual: number): string;
}
