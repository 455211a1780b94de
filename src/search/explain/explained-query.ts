import { ApiError } from '../../common/errors.ts';
import type { Json } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Query } from '../plan/plan.ts';
import type { BoolQuery } from '../queries/bool.ts';
import { parseQuery } from '../queries/parse-query.ts';

/** Reads a body that may have nothing but a `query`. */
export function parseQueryBody(body: Json): Query | undefined {
  const members = new Members(body, 'request');
  const query = members.object('query');
  const [other] = members.remaining();
  if (other !== undefined) throw new ApiError('parsing_exception', `request does not support [${other}]`);
  return query && parseQuery(query);
}

/** A query as it runs through an alias that may have a filter. */
export function filtered(query: Query, filter: Query | undefined): Query {
  if (!filter) return query;
  const both = parseQuery({ bool: {} }) as BoolQuery;
  return { ...both, must: [query], filter: [filter] } as BoolQuery;
}
