import { ApiError, unsupported } from '../../common/errors.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { Members } from '../../request/members.ts';
import { toDouble } from '../../request/scalars.ts';
import { bestOfPlan } from '../plan/compound-plans.ts';
import type { Plan } from '../plan/plan.ts';
import { readMatchOptions, textPlan, type TextSearch } from '../plan/text-plans.ts';
import { finishQuery, parsingError, readQueryText, type QueryNode, type QueryType } from './query-type.ts';

type BoostedField = readonly [pattern: string, boost: number];

export interface MultiMatchQuery extends QueryNode<'multi_match'> {
  readonly fields: readonly BoostedField[];
  readonly search: TextSearch;
  readonly tieBreaker: number;
}

const TYPES = ['best_fields', 'most_fields', 'phrase'];
const TYPES_NOT_SUPPORTED = ['cross_fields', 'phrase_prefix', 'bool_prefix'];

export const multiMatchQuery: QueryType<MultiMatchQuery> = {
  parse(body) {
    const members = new Members(body, 'multi_match');
    const kind = members.string('type') ?? 'best_fields';
    if (TYPES_NOT_SUPPORTED.includes(kind)) throw unsupported(`[multi_match] of type [${kind}]`);
    if (!TYPES.includes(kind))
      throw new ApiError('parse_exception', `failed to parse [multi_match] query type [${kind}]. unknown type.`);
    const given = members.strings('fields') ?? [];
    const fields = (given.length > 0 ? given : ['*']).map(parseBoostedField);
    const search = {
      ...readMatchOptions(members, readQueryText(members)),
      isPhrase: kind === 'phrase',
      // Text cannot be expected to suit every field that there is.
      lenient: members.boolean('lenient') ?? fields.some(([pattern]) => pattern === '*'),
    };
    const tieBreaker = members.double('tie_breaker') ?? (kind === 'most_fields' ? 1 : 0);
    if (!(tieBreaker >= 0 && tieBreaker <= 1)) throw parsingError('[multi_match] tie_breaker must be in [0, 1]');
    const boost = finishQuery(members, ['fuzziness', 'fuzzy_rewrite', 'cutoff_frequency']);
    return { type: 'multi_match', fields, search, tieBreaker, boost };
  },

  *plan({ fields, search, tieBreaker }, context, weight) {
    context.addClauses(fields.length - 1);
    const boosts = resolveFields(context.index.schema, fields);
    context.addClauses(boosts.size - fields.length);
    const plans: Plan[] = [];
    for (const [field, boost] of boosts)
      plans.push(yield* textPlan(context, field, search, Math.fround(weight * boost)));
    return bestOfPlan(plans, tieBreaker);
  },
};

function parseBoostedField(text: string): BoostedField {
  const caret = text.indexOf('^');
  const boost = caret < 0 ? 1 : toDouble(text.slice(caret + 1));
  if (!(boost >= 0 && Number.isFinite(boost))) throw parsingError(`the boost of [${text}] must not be negative`);
  return [caret < 0 ? text : text.slice(0, caret), Math.fround(boost)];
}

/** A field that several patterns name gets the product of their boosts. */
function resolveFields(schema: Schema, patterns: readonly BoostedField[]): Map<string, number> {
  const boosts = new Map<string, number>();
  for (const [pattern, boost] of new Map(patterns)) {
    const names = pattern.includes('*')
      ? schema
          .fieldsMatching(pattern)
          .flatMap((field) => (field.searchable && field.family !== 'vector' ? [field.name] : []))
      : [pattern];
    for (const name of names) boosts.set(name, (boosts.get(name) ?? 1) * boost);
  }
  return boosts;
}
