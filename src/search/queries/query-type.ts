import { ApiError, illegalArgument, type ErrorType } from '../../common/errors.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject, type JsonScalar } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { Plan, PlanContext, Query } from '../plan/plan.ts';
import type { QueryNotes } from './query-notes.ts';

export interface QueryNode<Type extends string> extends Query {
  readonly type: Type;
}

export interface QueryType<Node> {
  /** Needs no mapping. `parseInner` parses the queries inside this one. */
  parse(body: JsonObject, parseInner: (json: Json, notes?: QueryNotes) => Query, notes: QueryNotes): Node;
  /** `weight` includes the node's own boost. A plan that reads no index data to be made need not be a task. */
  plan(query: Node, context: PlanContext, weight: number): Plan | Task<Plan>;
}

export function parsingError(reason: string): ApiError {
  return new ApiError('parsing_exception', reason);
}

/** Reads the members that every query may have, and refuses any that are left. Returns the boost. */
export function finishQuery(members: Members, notSupported: readonly string[] = []): number {
  const boost = members.double('boost') ?? 1;
  if (!(boost >= 0 && Number.isFinite(Math.fround(boost)))) {
    const reason = `negative [boost] are not allowed in [${members.owner}], use a value between 0 and 1 to deboost`;
    throw members.owner === 'match_all' ? parsingError(reason) : illegalArgument(reason);
  }
  // `parseQuery` takes the name.
  members.string('_name');
  members.finish(notSupported);
  return boost;
}

/** Reads `{ field: { key: value, ... } }`, or its short form `{ field: value }` if there is a `shortKey`. */
export function readFieldQuery(
  body: JsonObject,
  type: string,
  shortKey?: string,
  errorType?: ErrorType,
): { field: string; members: Members } {
  const [field, second] = Object.keys(body);
  if (!field) throw illegalArgument(`[${type}] requires a field name`);
  if (second !== undefined)
    throw parsingError(`[${type}] query doesn't support multiple fields, found [${field}] and [${second}]`);
  const value = body[field];
  if (isJsonObject(value)) return { field, members: new Members(value, type, errorType) };
  if (Array.isArray(value)) throw parsingError(`[${type}] query does not support array of values`);
  if (shortKey === undefined) throw parsingError(`[${type}] query does not support [${field}]`);
  return { field, members: new Members({ [shortKey]: value }, type) };
}

/** The text that a full-text query searches for. */
export function readQueryText(members: Members): JsonScalar {
  const text = members.any('query');
  if (isJsonScalar(text)) return text;
  throw parsingError(`No text specified for [${members.owner}] query`);
}

/** Reads `flags`, which are names with `|` between them. The first that is one of `overriding` cancels the others. */
export function readFlags(members: Members, known: Readonly<Record<string, number>>, overriding = ['ALL']): number {
  const names = (members.string('flags') || 'ALL').toUpperCase().split('|');
  const only = names.find((name) => overriding.includes(name));
  if (only) return known[only];
  return names.filter(Boolean).reduce((flags, name) => {
    if (!Object.hasOwn(known, name)) throw illegalArgument(`Unknown ${members.owner} flag [${name}]`);
    return flags | known[name];
  }, 0);
}
