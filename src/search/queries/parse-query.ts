import { ApiError, illegalArgument, unsupported } from '../../common/errors.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject } from '../../json/value.ts';
import type { Query } from '../plan/plan.ts';
import { isUnderField } from '../vector/knn-query.ts';
import { newNotes } from './query-notes.ts';
import { parsingError } from './query-type.ts';
import { QUERY_TYPES } from './query-types.ts';
import { unwrapQuery } from './wrapper.ts';

/** Each level of a query borrows buffers while it runs. */
const MAX_QUERY_DEPTH = 64;

const FIELD_QUERIES = new Set(
  'fuzzy match match_bool_prefix match_phrase match_phrase_prefix prefix range regexp term terms_set vector wildcard'.split(
    ' ',
  ),
);

/** Queries that Elasticsearch or OpenSearch has, which deserve a better message than a misspelling does. */
const NOT_SUPPORTED = `combined_fields common field_masking_span geo_shape has_child has_parent hybrid intervals neural
  parent_id percolate pinned shape span_containing span_field_masking span_first span_multi span_near span_not span_or
  span_term span_within template xy_shape`;

export function parseQuery(json: Json, notes = newNotes(), depth = 1): Query {
  if (!isJsonObject(json)) throw parsingError('[_na] query malformed, must start with start_object');
  if (depth > MAX_QUERY_DEPTH)
    throw illegalArgument(`The depth of the query exceeds the maximum of [${MAX_QUERY_DEPTH}]`);
  const [name, second] = Object.keys(json);
  if (name === undefined) throw illegalArgument('query malformed, empty clause found');
  const body = json[name];
  if (!isJsonObject(body)) throw parsingError(`[${name}] query malformed, no start_object after query name`);
  if (!Object.hasOwn(QUERY_TYPES, name) && name !== 'wrapper') throw unknownQuery(name);
  const parseInner = (inner: Json, innerNotes = notes): Query => parseQuery(inner, innerNotes, depth + 1);
  const query = name === 'wrapper' ? parseInner(unwrapQuery(body)) : QUERY_TYPES[name].parse(body, parseInner, notes);
  const givenName = nameIn(body, name);
  if (givenName !== undefined) notes.named.set(givenName, query);
  if (second !== undefined)
    throw parsingError(`[${name}] malformed query, expected [END_OBJECT] but found [${second}]`);
  return query;
}

function unknownQuery(name: string): ApiError {
  if (NOT_SUPPORTED.split(/\s+/).includes(name)) return unsupported(`the query [${name}]`);
  const cause = new ApiError('named_object_not_found_exception', `unknown field [${name}]`);
  return new ApiError('parsing_exception', `unknown query [${name}]`, { cause });
}

/** A query on one field has its options, and so its name, under that field. */
function nameIn(body: JsonObject, type: string): string | undefined {
  let options: Json = body;
  if (FIELD_QUERIES.has(type) || (type === 'knn' && isUnderField(body)))
    for (const field in body) options = body[field];
  return isJsonObject(options) && isJsonScalar(options._name) ? String(options._name) : undefined;
}
