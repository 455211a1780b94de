import { parseJson } from '../../json/parse.ts';
import type { Json, JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';

/** The query that a `wrapper` holds in Base64. */
export function unwrapQuery(body: JsonObject): Json {
  const members = new Members(body, 'wrapper');
  const encoded = members.string('query');
  members.finish();
  if (!encoded) throw members.error('query malformed, expected [query]');
  if (!/^[A-Za-z\d+/\s]+={0,2}$/.test(encoded)) throw members.error('query must be Base64');
  return parseJson(Buffer.from(encoded, 'base64'));
}
