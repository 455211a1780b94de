import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject } from '../../json/value.ts';
import type { Query } from '../plan/plan.ts';
import { newNotes } from './query-notes.ts';
import { parsingError } from './query-type.ts';
import { QUERY_TYPES } from './query-types.ts';

/** Each level of a query borrows buffers while it runs. */
const MAX_QUERY_DEPTH = 64;

const FIELD_QUERY = /^(term|terms_set|range|prefix|wildcard|regexp|fuzzy|vector|match(_phrase|_bool)?(_prefix)?)$/;

export function parseQuery(json: Json, notes = newNotes(), depth = 1): Query {
  if (!isJsonObject(json)) throw parsingError('[_na] query malformed, must start with start_object');
  if (depth > MAX_QUERY_DEPTH)
    throw illegalArgument(`The depth of the query exceeds the maximum of [${MAX_QUERY_DEPTH}]`);
  const [name, second] = Object.keys(json);
  if (name === undefined) throw illegalArgument('query malformed, empty clause found');
  const body = json[name];
  if (!isJsonObject(body)) throw parsingError(`[${name}] query malformed, no start_object after query name`);
  if (!Object.hasOwn(QUERY_TYPES, name)) {
    const cause = new ApiError('named_object_not_found_exception', `unknown field [${name}]`);
    throw new ApiError('parsing_exception', `unknown query [${name}]`, { cause });
  }
  const parseInner = (inner: Json, innerNotes = notes): Query => parseQuery(inner, innerNotes, depth + 1);
  const query = QUERY_TYPES[name].parse(body, parseInner, notes);
  const givenName = nameIn(body, name);
  if (givenName !== undefined) notes.named.set(givenName, query);
  if (second !== undefined)
    throw parsingError(`[${name}] malformed query, expected [END_OBJECT] but found [${second}]`);
  return query;
}

/** A query on one field has its options, and so its name, under that field. */
function nameIn(body: JsonObject, type: string): string | undefined {
  const values = Object.values(body);
  const isOnField = values.length === 1 && FIELD_QUERY.test(type);
  const options = isOnField ? values[0] : body;
  return isJsonObject(options) && isJsonScalar(options._name) ? String(options._name) : undefined;
}
