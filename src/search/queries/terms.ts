import { ApiError, illegalArgument } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject, type JsonScalar } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { DocumentAddress, Plan, PlanContext } from '../plan/plan.ts';
import { valuePlan, valueSetPlan } from '../plan/value-plans.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface TermsQuery extends QueryNode<'terms'> {
  readonly field: string;
  readonly values: readonly JsonScalar[];
  /** Set if the values are those of a field of some document. */
  readonly lookup?: Lookup;
}

interface Lookup extends DocumentAddress {
  readonly path: string;
}

export const termsQuery: QueryType<TermsQuery> = {
  parse(body) {
    const members = new Members(body, 'terms');
    const [field, second] = Object.keys(body).filter((name) => typeof body[name] === 'object' && body[name] !== null);
    if (field === undefined) throw parsingError('[terms] query requires a field name, followed by an array of terms');
    if (second !== undefined) throw parsingError('[terms] query does not support multiple fields');
    const given = members.any(field);
    const lookup = isJsonObject(given) ? parseLookup(given) : undefined;
    const values = Array.isArray(given) ? given : [];
    if (!values.every(isJsonScalar)) throw parsingError('No value specified for terms query');
    return { type: 'terms', field, values, lookup, boost: finishQuery(members, ['value_type']) };
  },

  plan: ({ field, values, lookup }, context, weight) =>
    lookup ? planLookup(context, field, lookup, weight) : planValues(context, field, values, weight),
};

function parseLookup(json: JsonObject): Lookup {
  const members = new Members(json, 'terms_lookup', 'x_content_parse_exception');
  const [index, id, path, routing] = ['index', 'id', 'path', 'routing'].map((name) => members.string(name));
  // Stored fields are read from the source, and Elasticsearch 7 clients still name a type.
  members.boolean('store');
  members.string('type');
  members.finish(['query']);
  if (index === undefined || path === undefined) throw illegalArgument('Required [index, path]');
  if (id === undefined) throw new ApiError('x_content_parse_exception', '[terms] query lookup element requires an id');
  return { index, id, path, routing };
}

function* planLookup(context: PlanContext, field: string, lookup: Lookup, weight: number): Task<Plan> {
  const source = yield* context.surroundings.lookUp(lookup);
  const plan = planValues(context, field, source === undefined ? [] : valuesAt(parseJson(source), lookup.path), weight);
  return 'matcher' in plan ? plan : yield* plan;
}

function planValues(
  context: PlanContext,
  field: string,
  values: readonly JsonScalar[],
  weight: number,
): Plan | Task<Plan> {
  // OpenSearch scores a single boolean as it does in a term query.
  const isOneBoolean = context.index.schema.field(field)?.type === 'boolean' && new Set(values.map(String)).size === 1;
  return isOneBoolean ? valuePlan(context, field, values[0], weight) : valueSetPlan(context, field, values, weight);
}

/** Keys may have dots, and arrays may stand anywhere. */
function valuesAt(json: Json, path: string): JsonScalar[] {
  if (Array.isArray(json)) return json.flatMap((element) => valuesAt(element, path));
  if (!isJsonObject(json)) return path === '' && json !== null ? [json] : [];
  return Object.entries(json).flatMap(([key, value]) =>
    `${path}.`.startsWith(`${key}.`) ? valuesAt(value, path.slice(key.length + 1)) : [],
  );
}
