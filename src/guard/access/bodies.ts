import { ApiError } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { entriesIn, isJsonScalar, member, type Json } from '../../json/value.ts';
import type { Scope } from './scope.ts';

/** A longer one would hold up the thread that all connections share. */
const LARGEST_CHECKED = 4 * 1024 ** 2;
const DEEPEST_WRAPPER = 4;

/** Null if there is none. */
export function parseChecked(body: Buffer): Json {
  if (body.length > LARGEST_CHECKED)
    throw new ApiError('content_too_long_exception', 'a body whose rights must be checked may be at most 4mb long');
  return /^\s*$/.test(body.toString('latin1')) ? null : parseJson(body);
}

/** A string, a number or a list of them, as the backends read them. */
export function textsIn(json: Json | undefined): string[] {
  return [json].flat().filter(isJsonScalar).map(String);
}

/** Checks the indices from which the queries anywhere in a body fetch terms, documents or shapes. */
export async function requireLookups(json: Json, scope: Scope): Promise<void> {
  const indices = new Set<string>();
  const add = (value: Json | undefined): void => textsIn(value).forEach((name) => indices.add(name));
  const walk = (value: Json, wrappers: number): void => {
    if (Array.isArray(value)) return value.forEach((each) => walk(each, wrappers));
    for (const [key, inner] of entriesIn(value)) {
      if (key === 'terms') for (const [, lookup] of entriesIn(inner)) add(member(lookup, 'index'));
      else if (key === 'like' || key === 'unlike') for (const item of [inner].flat()) add(member(item, '_index'));
      else if (key === 'percolate') add(member(inner, 'index'));
      else if (key === 'indexed_shape') add(member(inner, 'index') ?? 'shapes');
      else if (key === 'collate' && member(inner, 'query'))
        throw scope.forbidden('use [collate], whose query cannot be checked');
      else if (key === 'wrapper' && typeof member(inner, 'query') === 'string') {
        if (wrappers === DEEPEST_WRAPPER) throw scope.forbidden('nest [wrapper] queries so deeply');
        walk(parseJson(Buffer.from(member(inner, 'query') as string, 'base64')), wrappers + 1);
      }
      walk(inner, wrappers);
    }
  };
  walk(json, 0);
  for (const index of indices) await scope.require('read', index);
}
