/** A parsed JSON value. Integers past 2^53 are bigints; objects have no prototype, so any key is an ordinary key. */
export type Json = JsonScalar | null | Json[] | JsonObject;
export type JsonScalar = string | number | bigint | boolean;
export interface JsonObject {
  [key: string]: Json;
}

/** Text that is valid JSON already and is written as it is. */
export class RawJson {
  constructor(readonly text: string) {}
}

/** What `stringifyJson` writes. Members that are undefined are left out; a Map keeps the order of numeric keys. */
export type JsonOutput =
  JsonScalar | null | RawJson | readonly JsonOutput[] | ReadonlyMap<string, JsonOutput> | JsonOutputObject;
export interface JsonOutputObject {
  readonly [key: string]: JsonOutput | undefined;
}

export function isJsonObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isJsonScalar(value: Json | undefined): value is JsonScalar {
  return value !== undefined && typeof value !== 'object';
}

/** An object in which users' text is safe as a key. */
export function emptyRecord<T>(): Record<string, T> {
  return Object.create(null) as Record<string, T>;
}

/** The name that OpenSearch's messages give to the token with which `value` starts. */
export function tokenNameOf(value: Json): string {
  if (value === null) return 'VALUE_NULL';
  if (Array.isArray(value)) return 'START_ARRAY';
  if (typeof value === 'object') return 'START_OBJECT';
  if (typeof value === 'string') return 'VALUE_STRING';
  return typeof value === 'boolean' ? 'VALUE_BOOLEAN' : 'VALUE_NUMBER';
}

/** What lies at a path of keys. */
export function member(json: Json | undefined, ...keys: string[]): Json | undefined {
  return keys.reduce((value, key) => (isJsonObject(value) ? value[key] : undefined), json);
}

export function entriesIn(json: Json | undefined): [string, Json][] {
  return isJsonObject(json) ? Object.entries(json) : [];
}
