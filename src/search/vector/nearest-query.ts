import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { illegalArgument } from '../../common/errors.ts';
import { notAVector, type Spelling } from '../../index/mapping/fields/vector/values.ts';
import type { Json } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Query } from '../plan/plan.ts';

/** A search for nearest neighbours, in whatever dialect it was asked for. */
export interface NearestQuery extends Query {
  readonly type: 'vector' | 'knn';
  readonly field: string;
  readonly vector: Float32Array | string;
  readonly spelling: Spelling;
  /** Undefined for as many as the request reaches to, or all within the radius if `isRadial`. */
  readonly k: number | undefined;
  readonly ef: number | undefined;
  readonly filter: Query | undefined;
  readonly maxScanNum?: number | undefined;
  readonly nprobe?: number | undefined;
  readonly oversample?: number | undefined;
  readonly radius?: Radius | undefined;
  readonly isRadial?: boolean;
  /** Whether an index without the field fails the search, and does not just have no hits. */
  readonly needsField?: boolean;
  /** Whether the filter of an alias applies before the nearest are chosen, and not after. */
  readonly takesAliasFilter?: boolean;
  /** Whether all the nested objects of a document that is found match, and not only its nearest. */
  readonly expandsNested?: boolean | undefined;
  /** Whether it stands beside a request's query: then it finds whole documents, and `k` of them in all indices together. */
  readonly isSection?: boolean;
  /** How many of those each index has, by its name. */
  readonly shares?: ReadonlyMap<string, number>;
}

/** How far a neighbour may be, in the terms of one of the dialects. */
export interface Radius {
  readonly kind: 'min_score' | 'max_distance' | 'similarity';
  readonly value: number;
}

export type ParseInner = (json: Json) => Query;

export const MAX_K = 100_000;

/** How many neighbours a query wants in a request that reaches to `size` hits. */
export function countOf({ type, k, ef }: NearestQuery, size: number): number {
  const count = k ?? Math.min(size, (type === 'knn' && ef) || Infinity);
  if (count > MAX_K) throw illegalArgument(`[${type}] finds at most [${MAX_K}] documents, not [${count}]`);
  return count;
}

/** A radius is compared as a score, which rounds as the hits' own do. */
export function leastScoreWithin({ kind, value }: Radius, { scoring, metric, boundsProduct }: VectorField): number {
  if (kind === 'min_score') return Math.fround(value);
  let farthest = value;
  if (metric === 'cosine') farthest = kind === 'similarity' ? -value : value - 1;
  else if (metric === 'inner_product') farthest = kind === 'similarity' || boundsProduct ? -value : value;
  else if (metric === 'euclidean' && kind === 'similarity') farthest = value * Math.abs(value);
  const isEmpty = metric !== 'inner_product' && farthest < (metric === 'cosine' ? -1 : 0);
  return isEmpty ? Infinity : Math.fround(scoring(farthest));
}

export function readVector(json: Json | undefined, field: string): Float32Array | string | undefined {
  if (json === undefined || typeof json === 'string') return json;
  if (!Array.isArray(json)) throw notAVector(field);
  const vector = new Float32Array(json.length);
  for (let i = 0; i < json.length; i++) {
    const value = json[i];
    if (typeof value !== 'number' && typeof value !== 'bigint') throw notAVector(field);
    vector[i] = Number(value);
  }
  return vector;
}

export function readBetween(members: Members, name: string, min: number, max: number): number | undefined {
  const value = members.integer(name);
  if (value === undefined || (value >= min && value <= max)) return value;
  throw illegalArgument(`[${name}] must be from ${min} to ${max}, got [${value}]`);
}
