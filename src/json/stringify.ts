import { spellingOf, SPELT_KEY } from './spelling.ts';
import { RawJson, type JsonOutput, type JsonOutputObject } from './value.ts';

// eslint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;

export function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** Like `JSON.stringify`, but it also writes bigints, Maps and `RawJson`, and quotes infinities as OpenSearch does. */
export function stringifyJson(value: JsonOutput): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof RawJson) return value.text;
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(',')}]`;
  let members = '';
  if (value instanceof Map) {
    for (const [key, member] of value as ReadonlyMap<string, JsonOutput>) members = append(members, key, member);
  } else {
    const object = value as JsonOutputObject;
    for (const key in object) members = append(members, key, object[key]);
  }
  return `{${members}}`;
}

function append(members: string, key: string, value: JsonOutput | undefined): string {
  if (value === undefined) return members;
  const spelling = key === SPELT_KEY && typeof value === 'object' && value ? spellingOf(value) : undefined;
  return `${members}${members === '' ? '' : ','}${quote(key)}:${spelling ?? stringifyJson(value)}`;
}
