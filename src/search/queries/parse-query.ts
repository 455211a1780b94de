import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, type Json } from '../../json/value.ts';
import type { Query } from '../plan/plan.ts';
import { parsingError } from './query-type.ts';
import { QUERY_TYPES } from './query-types.ts';

/** Each level of a query borrows buffers while it runs. */
const MAX_QUERY_DEPTH = 64;

export function parseQuery(json: Json, depth = 1): Query {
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
  const query = QUERY_TYPES[name].parse(body, (inner) => parseQuery(inner, depth + 1));
  if (second !== undefined)
    throw parsingError(`[${name}] malformed query, expected [END_OBJECT] but found [${second}]`);
  return query;
}
