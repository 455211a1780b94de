import { unsupported } from '../../common/errors.ts';
import { isJsonObject, isJsonScalar, type JsonScalar } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { valuePlan, valueSetPlan } from '../plan/value-plans.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface TermsQuery extends QueryNode<'terms'> {
  readonly field: string;
  readonly values: readonly JsonScalar[];
}

export const termsQuery: QueryType<TermsQuery> = {
  parse(body) {
    const members = new Members(body, 'terms');
    const [field, second] = Object.keys(body).filter((name) => typeof body[name] === 'object' && body[name] !== null);
    if (field === undefined) throw parsingError('[terms] query requires a field name, followed by an array of terms');
    if (second !== undefined) throw parsingError('[terms] query does not support multiple fields');
    if (isJsonObject(body[field])) throw unsupported('looking terms up in a document');
    const values = members.list(field) ?? [];
    if (!values.every(isJsonScalar)) throw parsingError('No value specified for terms query');
    return { type: 'terms', field, values, boost: finishQuery(members, ['value_type']) };
  },

  plan({ field, values }, context, weight) {
    const { schema } = context.index;
    // OpenSearch scores a single boolean as it does in a term query.
    const isOneBoolean = schema.field(field)?.type === 'boolean' && new Set(values.map(String)).size === 1;
    return isOneBoolean ? valuePlan(context, field, values[0], weight) : valueSetPlan(context, field, values, weight);
  },
};
