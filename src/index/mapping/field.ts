import type { Long } from '../../common/long.ts';
import type { JsonScanner, Token } from '../../json/scanner.ts';
import type { Json, JsonOutput, JsonScalar } from '../../json/value.ts';
import type { Similarity } from '../../settings/index-settings.ts';
import type { TimeZone } from '../../time/time-zone.ts';
import type { Tokens } from '../analysis/tokens.ts';
import type { TextField } from './fields/text-field.ts';
import type { VectorField } from './fields/vector/vector-field.ts';

export type { TextField };

/** A mapped field, ready to index values and to interpret queries. Its family is the layout that it is stored in. */
export type Field = TextField | KeywordField | NumberField | GeoField | RangeField | FeatureField | VectorField;

/** Takes the values of the document that is being parsed. */
export interface DocumentSink {
  /** Set for a document from the log. It was acknowledged, so what has changed since, as `now` has, must not refuse it. */
  readonly isReplaying?: boolean;
  /** `gap` is the distance in positions from the field's previous value. Without norms, its length is stored as 1. */
  addTokens(field: string, tokens: Tokens, gap: number, hasNorms: boolean): void;
  addKeyword(field: string, bytes: Uint8Array, start: number, end: number): void;
  addNumber(field: string, value: number, residual: number): void;
  addVector(field: string, vector: Uint8Array): void;
  /** Puts the vector that was just added on the list of its nearest centroid. */
  addCentroid(field: VectorField, components: Float32Array): void;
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
  /** Whether its first value completes its mapping. Until then its values count as unmapped. */
  readonly awaitsValue?: boolean;
  /** Whether an object in place of a value is passed over, and not refused. */
  readonly skipsObjects?: boolean;
  /** Fields that it brings along, which are given the same values. */
  readonly subFields?: readonly Field[];
  /** The field that stands for a path inside its values, such as `b.c` for the name `a.b.c`. */
  child?(path: string): Field | undefined;
  /** Indexes what a document has under a dotted name that leads into the field. The scanner stands before it. */
  indexAt?(path: string, scanner: JsonScanner, sink: DocumentSink): void;
  /** Takes an object in place of a value, for itself and its multi-fields, which are `fields`. The scanner stands before it. */
  indexObject?(scanner: JsonScanner, fields: readonly Field[], sink: DocumentSink): void;
  /** The mapping's factor for the scores of its terms. */
  readonly boost?: number;
  /** What `fields` shows for one value of the source, where that is not what the field indexes for it. */
  show?(value: Json, format: string | undefined): JsonOutput[];
}

export interface KeywordField extends BaseField {
  readonly family: 'keyword';
  /** Undefined if every match scores the same. */
  readonly similarity: Similarity | undefined;
  /** The term that a query's value stands for. */
  termOf(value: JsonScalar): Buffer;
  /** What a term stands for, if that is not its own text. Patterns cannot search such terms. */
  readonly spell?: (term: string) => string;
  /** The first and last term of a value that stands for many, as a network's address does. */
  spanOf?(value: JsonScalar): readonly [Buffer, Buffer] | undefined;
  /** Gives a pattern the form that the field's values are given. `termOf` does so itself. */
  readonly normalize?: (text: string) => string;
  /** Whether full-text queries search for each word of their text. */
  readonly splitsQueries?: boolean;
  /** The value of every document, which no segment holds. */
  readonly constant?: string;
  /** Its terms are those that start with this: it shares the dictionary and the column with other fields. */
  readonly termPrefix?: string;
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
  readonly width: 'int' | 'long' | 'unsigned' | 'float' | 'double';
  /** Whether it counts nanoseconds. Its column then has milliseconds, and the rest in place of residuals. */
  readonly hasNanos?: boolean;
  /** Whether its values are instants. */
  readonly isDate?: boolean;
  /** The keyword field that holds the same values as terms, where matches are scored. */
  readonly scoredAs?: KeywordField;
  /** The stored value that a request's value stands for. */
  valueOf(value: JsonScalar, context: ValueContext): Long;
  /** The least (for `gt` and `gte`) or greatest stored value that satisfies a comparison. */
  bound(comparison: Comparison, value: JsonScalar, context: ValueContext): Long;
  /** The stored value that an exact query stands for. Without it, that is what lies between `gte` and `lte`. */
  nearest?(value: JsonScalar): number;
  /** How stored values read as text, for fields whose numbers stand for something else. */
  formatter?(context: Omit<ValueContext, 'now'>): (value: number, nanos?: number) => string;
}

/** Its column has latitudes, and longitudes in place of residuals, both as Lucene's 32-bit integers. */
export interface GeoField extends BaseField {
  readonly family: 'geo';
}

/** Each term is a value's two ends, as keys of one length that sort as the ends do. */
export interface RangeField extends BaseField {
  readonly family: 'range';
  /** The key of the least (for `gt` and `gte`) or greatest end that satisfies a comparison, or of any end at all. */
  keyOf(comparison: Comparison, value: JsonScalar | undefined, context: ValueContext): string;
  /** A term's ends as the nearest doubles. */
  endsOf(term: string): [low: number, high: number];
  /** The mapping's format, which only dates have a use for. */
  readonly format: string;
}

/** Each term is a weight's code, after the name of its feature if the field has several. */
export interface FeatureField extends BaseField {
  readonly family: 'feature';
  readonly termPrefix: string;
  /** If not, the reciprocal of each value is stored. */
  readonly isPositive: boolean;
}
