import { illegalArgument } from '../../../../common/errors.ts';
import { Token, type JsonScanner } from '../../../../json/scanner.ts';
import type { BaseField, DocumentSink, Field } from '../../field.ts';
import { mappingError, type OptionValues } from '../../options.ts';
import { intType } from '../integer.ts';
import { VectorReader } from './reader.ts';
import { USUAL_SCORING, type Scoring } from './scores.ts';
import { componentCount, MAX_DIMENSION, notAVector, type Spelling, type VectorSpace } from './values.ts';

/** What the mappings of all dialects come down to. With neither a graph nor lists, the vectors are scanned. */
export interface VectorDefinition extends VectorSpace {
  readonly type: string;
  readonly graph?: GraphOptions;
  readonly lists?: ListOptions;
  /** The codes that stand in for the vectors in memory. Without it, both may be there. */
  readonly quantizer?: Quantizer;
  /** Whether graphs and lists wait until they are asked for. */
  readonly isLazy?: boolean;
  /** The candidates that a walk keeps if neither the query nor the index says. */
  readonly ef?: number;
  readonly scoring?: Scoring;
  /** Whether `max_distance` is the least inner product, and not its negative. OpenSearch's engines differ in this. */
  readonly boundsProduct?: boolean;
  readonly spelling?: Spelling;
  /** Keyword fields that a document gives in one object with the vector, by their short names. */
  readonly labels?: ReadonlyMap<string, Field>;
}

/** Its `dimension` is 0 until that is known. */
export interface VectorField extends BaseField, VectorDefinition {
  readonly family: 'vector';
  readonly scoring: Scoring;
}

export interface GraphOptions {
  /** The most links of a node in the lowest layer. */
  readonly neighbors: number;
  /** A link is redundant if a nearer neighbour is within this many times its length of its end. */
  readonly shrink: number;
  /** One node in this many is in the next layer too. Below 2 there is one layer. */
  readonly scaling: number;
  /** How many candidates an insertion keeps. */
  readonly efc: number;
  /** The most nodes that an insertion scores, and a search unless it says otherwise. */
  readonly maxScanNum: number;
}

/** Each vector is on the list of the nearest centroid of a dictionary. */
export interface ListOptions {
  readonly dictionary: string;
  /** Whether the lists are left out of warm-ups and of the memory that graphs reserve. */
  readonly isOffloaded: boolean;
}

export type Quantizer =
  | { readonly encoding: 'int8' | 'int4' }
  /** A count of 0 leaves the fragments to the dimension. */
  | { readonly encoding: 'product'; readonly coarseCount: number; readonly fragmentCount: number };

export const MAX_EF = 100_000;
export const MAX_SCAN_NUM = 1_000_000;
export const USUAL_PRODUCT_QUANTIZER = { encoding: 'product', coarseCount: 255, fragmentCount: 0 } as const;

const CENTROID = 'centroid';
const DATA = 'data';

/** The column that holds the number of each vector's list. */
export function centroidFieldOf(name: string): string {
  return `${name}.${CENTROID}`;
}

/** A graph by the parameters that HNSW usually has. */
export function hnsw(m: number, efConstruction: number): GraphOptions {
  const neighbors = Math.min(Math.max(2 * m, 8), 255);
  return { neighbors, shrink: 1, scaling: 50, efc: Math.min(efConstruction, MAX_EF), maxScanNum: MAX_SCAN_NUM };
}

export function vectorField(definition: VectorDefinition): VectorField {
  checkDefinition(definition);
  const { name, metric, lists, labels, scoring = USUAL_SCORING[metric] } = definition;
  const reader = new VectorReader(definition, definition.spelling ?? 'little-endian');
  const centroid = lists && centroidField(name);

  function indexVector(scanner: JsonScanner, token: Token, sink: DocumentSink): void {
    if (token === Token.Null) return;
    if (token !== Token.Array && token !== Token.String) throw notAVector(name);
    const values = token === Token.Array ? reader.readArray(scanner, sink) : reader.readText(scanner, sink);
    if (lists) sink.addCentroid(field, values);
  }

  function indexLabelled(scanner: JsonScanner, sink: DocumentSink): void {
    const seen = new Set<string>();
    for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
      const key = scanner.text();
      if (seen.size === seen.add(key).size) throw scanner.error(`Duplicate field '${key}'`);
      const label = labels?.get(key);
      if (label) indexLabel(label, scanner, sink);
      else if (key === DATA) indexVector(scanner, startValue(scanner), sink);
      else throw illegalArgument(`[${key}] is neither [${DATA}] nor one of the [sub_fields] of field [${name}]`);
    }
    if (!seen.has(DATA)) throw illegalArgument(`The object for field [${name}] has no [${DATA}]`);
  }

  const field: VectorField = {
    ...definition,
    family: 'vector',
    scoring,
    searchable: true,
    hasDocValues: false,
    readsStructures: true,
    awaitsValue: definition.dimension === 0,
    child: lists || labels ? (path) => (centroid && path === CENTROID ? centroid : labels?.get(path)) : undefined,
    index: (scanner, token, sink) =>
      labels && token === Token.Object ? indexLabelled(scanner, sink) : indexVector(scanner, token, sink),
  };
  return field;
}

function checkDefinition(definition: VectorDefinition): void {
  const { name, element, metric, quantizer, dimension, labels } = definition;
  const refuse = (problem: string): Error => mappingError(`Field [${name}] ${problem}`);
  if (componentCount(definition) > MAX_DIMENSION)
    throw refuse(
      `has [${dimension}] dimensions, and at most [${MAX_DIMENSION * (element === 'bit' ? 8 : 1)}] are supported`,
    );
  if ((element === 'bit') !== (metric === 'hamming'))
    throw refuse('must have binary vectors if its metric is [hamming], and only then');
  if (labels?.has(DATA)) throw refuse(`cannot have a sub-field called [${DATA}]`);
  if (!quantizer) return;
  if (!hasCodes(definition)) throw refuse(`cannot be quantized with the metric [${metric}]`);
  if (quantizer.encoding === 'product' && dimension > 0 && quantizer.fragmentCount > dimension)
    throw refuse(`cannot split [${dimension}] dimensions into [${quantizer.fragmentCount}] fragments`);
}

/** Codes give inner products, which only these metrics come down to. */
export function hasCodes({ metric }: VectorSpace): boolean {
  return metric === 'euclidean' || metric === 'cosine' || metric === 'inner_product';
}

function centroidField(name: string): Field {
  const options = { index: true, doc_values: true } as OptionValues<typeof intType.options>;
  return intType.create(centroidFieldOf(name), options, {});
}

function indexLabel(label: Field, scanner: JsonScanner, sink: DocumentSink): void {
  const token = startValue(scanner);
  if (token === Token.Object) throw illegalArgument(`The sub-field [${label.name}] takes keywords, not an object`);
  if (token !== Token.Array) label.index(scanner, token, sink);
  else for (let more = scanner.firstElement(); more; more = scanner.nextElement()) indexLabel(label, scanner, sink);
}

/** Leaves the scanner as `Field.index` wants it. */
function startValue(scanner: JsonScanner): Token {
  const token = scanner.peek();
  if (token !== Token.Array && token !== Token.Object) scanner.readScalar(token);
  return token;
}
