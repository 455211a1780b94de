import type { Long } from '../../common/long.ts';
import type { JsonScanner, Token } from '../../json/scanner.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Similarity } from '../../settings/index-settings.ts';
import type { TimeZone } from '../../time/time-zone.ts';
import type { Analyzer } from '../analysis/analyzers.ts';
import type { Tokens } from '../analysis/tokens.ts';
import type { VectorField } from './fields/vector.ts';

/** A mapped field, ready to index values and to interpret queries. Its family is the layout that it is stored in. */
export type Field = TextField | KeywordField | NumberField | VectorField;

/** Takes the values of the document that is being parsed. */
export interface DocumentSink {
  /** `gap` is the distance in positions from the field's previous value. Without norms, its length is stored as 1. */
  addTokens(field: string, tokens: Tokens, gap: number, hasNorms: boolean): void;
  addKeyword(field: string, bytes: Uint8Array, start: number, end: number): void;
  addNumber(field: string, value: number, residual: number): void;
  addVector(field: string, vector: Uint8Array): void;
  /** Stores `marker` in place of `[start, end)` of the scanned bytes. See `restoreSource`. */
  elideSource(start: number, end: number, marker: Uint8Array): void;
}

export interface BaseField {
  /** The full, dotted name. */
  readonly name: string;
  /** The mapping's type, such as `long`. */
  readonly type: string;
  readonly searchable: boolean;
  /** Whether it may be sorted and aggregated on. */
  readonly hasDocValues: boolean;
  /**
   * Indexes one value. A scalar, null included, has been read by the scanner. Arrays are taken apart and objects are
   * refused by the caller, unless the field `readsStructures`: then the scanner stands before them.
   */
  index(scanner: JsonScanner, token: Token, sink: DocumentSink): void;
  readonly readsStructures?: boolean;
  /** Whether an object in place of a value is passed over, and not refused. */
  readonly skipsObjects?: boolean;
}

export interface TextField extends BaseField {
  readonly family: 'text';
  readonly searchAnalyzer: Analyzer;
  readonly phraseAnalyzer: Analyzer;
  readonly similarity: Similarity;
}

export interface KeywordField extends BaseField {
  readonly family: 'keyword';
  /** Undefined if every match scores the same. */
  readonly similarity: Similarity | undefined;
  /** The term that a query's value stands for. */
  termOf(value: JsonScalar): Buffer;
}

export type Comparison = 'gt' | 'gte' | 'lt' | 'lte';

/** What a request says about how to read its values. Only dates care. */
export interface ValueContext {
  readonly now: number;
  readonly format?: string;
  readonly zone?: TimeZone;
}

export interface NumberField extends BaseField {
  readonly family: 'number';
  /** The Java type that OpenSearch holds the values in, which decides how they print and what a missing one sorts as. */
  readonly width: 'int' | 'long' | 'float' | 'double';
  /** The keyword field that holds the same values as terms, where matches are scored. */
  readonly scoredAs?: KeywordField;
  /** The stored value that a request's value stands for. */
  valueOf(value: JsonScalar, context: ValueContext): Long;
  /** The least (for `gt` and `gte`) or greatest stored value that satisfies a comparison. */
  bound(comparison: Comparison, value: JsonScalar, context: ValueContext): Long;
  /** The stored value that an exact query stands for. Without it, that is what lies between `gte` and `lte`. */
  nearest?(value: JsonScalar): number;
  /** How stored values read as text, for fields whose numbers stand for something else. */
  formatter?(context: Omit<ValueContext, 'now'>): (value: number) => string;
}
