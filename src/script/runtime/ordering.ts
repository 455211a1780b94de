import { javaLongHash, javaStringHash } from '../java/hashes.ts';
import { classNameOf, Double, Float, JavaObject, type Value } from '../values.ts';
import { nullPointer, thrown } from './exceptions.ts';
import { Char } from './objects.ts';
import { paidWalk, spend, spendOnText } from './run.ts';

export type Comparator = (a: Value, b: Value) => number;

export function compareStrings(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  let at = 0;
  while (at < shorter && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  spendOnText(at);
  return at < shorter ? a.charCodeAt(at) - b.charCodeAt(at) : a.length - b.length;
}

/** As `Double.compare` does, it puts -0.0 before 0.0 and NaN last. */
export function compareNumbers(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  if (Object.is(a, b)) return 0;
  return Number.isNaN(a) || Object.is(b, -0) ? 1 : -1;
}

/** Java's `compareTo`. */
export const naturalOrder: Comparator = (a, b) => {
  spend(2);
  if (a === null || b === null) throw nullPointer('compare');
  if (classNameOf(a) === classNameOf(b)) {
    if (typeof a === 'string') return compareStrings(a, b as string);
    if (typeof a === 'number' || typeof a === 'bigint') return compareNumbers(a, b as typeof a);
    if (typeof a === 'boolean') return Number(a) - Number(b);
    if (a instanceof Double || a instanceof Float) return compareNumbers(a.value, (b as Double).value);
    if (a instanceof Char) return a.code - (b as Char).code;
    if (a instanceof JavaObject && a.compareTo) return a.compareTo(b as JavaObject);
  }
  throw thrown('ClassCastException', `class ${classNameOf(a)} cannot be compared with class ${classNameOf(b)}`);
};

/** Java's `hashCode`, which decides the order of hash maps and sets. */
export function hashOf(value: Value, depth = 0): number {
  paidWalk.visit(value, depth);
  if (typeof value === 'string') return javaStringHash(value);
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return javaLongHash(value);
  if (typeof value === 'boolean') return value ? 1231 : 1237;
  if (value === null) return 0;
  if (value instanceof Double) return javaLongHash(new BigInt64Array(Float64Array.of(value.value).buffer)[0]);
  if (value instanceof Float) return new Int32Array(Float32Array.of(value.value).buffer)[0];
  const inner = (part: Value): number => hashOf(part, depth + 1);
  if (value instanceof JavaObject) return inner(value.identity() ?? null);
  if (Array.isArray(value)) return value.reduce<number>((hash, part) => (Math.imul(hash, 31) + inner(part)) | 0, 1);
  const hashes =
    value instanceof Set ? Array.from(value, inner) : Array.from(value, ([key, part]) => inner(key) ^ inner(part));
  return hashes.reduce((sum, hash) => (sum + hash) | 0, 0);
}
