import { Members } from '../../request/members.ts';
import { bestOfPlan } from '../plan/compound-plans.ts';
import {
  defaultFields,
  namesAllFields,
  readBoostedFields,
  resolveFields,
  type BoostedField,
} from '../plan/field-boosts.ts';
import { fieldDrafts, readFieldCombination, type FieldCombination } from '../plan/multi-field-plans.ts';
import { finishText } from '../plan/text-plans.ts';
import { readMatchOptions, readSlop, type TextSearch } from '../plan/text-search.ts';
import { finishQuery, parsingError, readQueryText, type QueryNode, type QueryType } from './query-type.ts';

export interface MultiMatchQuery extends QueryNode<'multi_match'> {
  readonly fields: readonly BoostedField[] | undefined;
  readonly lenient: boolean | undefined;
  readonly search: TextSearch;
  readonly combination: FieldCombination;
}

export const multiMatchQuery: QueryType<MultiMatchQuery> = {
  parse(body) {
    const members = new Members(body, 'multi_match');
    const combination = readFieldCombination(members);
    const { kind, isCrossFields } = combination;
    const fields = readBoostedFields(members);
    const search = {
      ...readMatchOptions(members, readQueryText(members)),
      kind,
      slop: readSlop(members, 'slop'),
    };
    if (search.fuzzy && (isCrossFields || kind === 'phrase' || kind === 'phrase_prefix'))
      throw parsingError(`Fuzziness not allowed for type [${members.string('type')}]`);
    if (search.slop > 0 && kind === 'bool_prefix') throw parsingError('[slop] not allowed for type [bool_prefix]');
    const lenient = members.boolean('lenient');
    return {
      type: 'multi_match',
      fields,
      lenient,
      search,
      combination,
      boost: finishQuery(members, ['cutoff_frequency']),
    };
  },

  *plan(query, context, weight) {
    const { fields = defaultFields(context.index.schema), lenient = namesAllFields(fields), combination } = query;
    const search = { ...query.search, lenient };
    const boosts = resolveFields(context.index.schema, fields);
    context.addClauses(fields.length - Math.max(1, boosts.size));
    const drafts = yield* fieldDrafts(context, boosts, search, combination, weight);
    const each = drafts.length === boosts.size ? [...boosts.values()] : [];
    const plans = drafts.map((draft, i) => finishText(context, draft, search, Math.fround(weight * (each[i] ?? 1))));
    return bestOfPlan(plans, combination.tieBreaker);
  },
};
