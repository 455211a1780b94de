import { isJsonObject, type Json } from '../../../src/json/value.ts';
import type { Answer } from './side.ts';

export interface Difference {
  readonly path: string;
  readonly expected: Json | undefined;
  readonly actual: Json | undefined;
}

export interface Tolerance {
  readonly relative: number;
  readonly absolute: number;
}

export const SCORE_TOLERANCE: Tolerance = { relative: 1e-4, absolute: 0 };

/** Numbers are equal exactly, but for scores and for what depends on the order in which doubles are added. */
const TOLERANCES: [path: RegExp, tolerance: Tolerance][] = [
  [/\.(_score|max_score)$/, SCORE_TOLERANCE],
  // The root magnifies the rounding error of a variance near zero.
  [/\.aggregations\..*\.std_deviation[^.]*(\.\w+)?$/, { relative: 1e-6, absolute: 1e-3 }],
  [/\.aggregations\..*\.(sum|avg|sum_of_squares|variance\w*)$/, { relative: 1e-9, absolute: 1e-6 }],
  [/\.aggregations\.(.*\.)?(sum|avg)_\d+\.value$/, { relative: 1e-9, absolute: 1e-6 }],
];

/** These tell how an answer was found, not what it is. */
const INCIDENTAL = /^body\.(took|terminated_early|num_reduce_phases|_shards\.skipped)$/;

/** Where errors stand: in a failed call, in a bulk item, in a document of `_mget` and in a search of `_msearch`. */
const ERROR = /^body\.(items\.\d+\.\w+\.|(docs|responses)\.\d+\.)?error$/;

export function firstDifference(
  expected: Answer,
  actual: Answer,
  ignore: readonly string[] = [],
): Difference | undefined {
  function compare(path: string, left: Json | undefined, right: Json | undefined): Difference | undefined {
    if (INCIDENTAL.test(path)) return undefined;
    if (ERROR.test(path)) [left, right] = [errorTypes(left), errorTypes(right)];
    if (/\.(_ignored|matched_queries)$/.test(path) && Array.isArray(left) && Array.isArray(right))
      [left, right] = [left, right].map((names) => names.toSorted());
    const keys = keysOfBoth(left, right);
    if (!keys) return isSame(path, left, right) ? undefined : { path, expected: left, actual: right };
    for (const key of keys.filter((name) => !ignore.includes(name))) {
      const difference = compare(`${path}.${key}`, member(left, key), member(right, key));
      if (difference) return difference;
    }
    return undefined;
  }
  if (expected.status === actual.status) return compare('body', expected.body, actual.body);
  return { path: 'status', expected: expected.status, actual: actual.status };
}

export function isClose(a: Json | undefined, b: Json | undefined, { relative, absolute }: Tolerance): boolean {
  if (typeof a !== 'number' || typeof b !== 'number') return a === b;
  return Math.abs(a - b) <= absolute + relative * Math.max(Math.abs(a), Math.abs(b));
}

/** The value at a path of keys and indices, or undefined. */
export function member(value: Json | undefined, ...path: (string | number)[]): Json | undefined {
  for (const key of path) {
    value = Array.isArray(value) ? value[Number(key)] : isJsonObject(value) ? value[key] : undefined;
  }
  return value;
}

function isSame(path: string, expected: Json | undefined, actual: Json | undefined): boolean {
  if (expected === actual) return true;
  return TOLERANCES.some(([pattern, tolerance]) => pattern.test(path) && isClose(expected, actual, tolerance));
}

/** Undefined unless both are arrays or both are objects. */
function keysOfBoth(left: Json | undefined, right: Json | undefined): string[] | undefined {
  if (Array.isArray(left) && Array.isArray(right)) return Object.keys(left.length > right.length ? left : right);
  if (isJsonObject(left) && isJsonObject(right)) return Object.keys({ ...left, ...right });
  return undefined;
}

/** Clients act on an error's type. Its wording is each server's own. */
function errorTypes(error: Json | undefined): Json | undefined {
  if (!isJsonObject(error)) return error === undefined ? undefined : typeof error;
  return { type: error.type, root_cause: member(error, 'root_cause', 0, 'type') ?? null };
}
