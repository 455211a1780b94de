import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import { finishDraft, occurOf, type Draft, type DraftClause } from '../plan/draft.ts';
import { readRewrite } from '../plan/expansion-plans.ts';
import {
  defaultFields,
  namesAllFields,
  readBoostedFields,
  resolveFields,
  type BoostedField,
} from '../plan/field-boosts.ts';
import { readFuzziness } from '../plan/fuzzy-plans.ts';
import { hasBoost, readFieldCombination } from '../plan/multi-field-plans.ts';
import { allDocs, noDocs, type PlanContext } from '../plan/plan.ts';
import { checkTextLength } from '../plan/query-analysis.ts';
import { readSlop } from '../plan/text-search.ts';
import type { Leaf } from '../syntax/leaf.ts';
import { parseQueryString, type Clause } from '../syntax/query-string.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';
import { checkTimeZone } from './range.ts';
import { boundOptions, existsPlan, leafDraft, readLeafOptions, type LeafOptions } from './syntax-leaves.ts';

/** Where text that names no field is searched: in one field or pattern, or in a list of them. */
type Scope = string | readonly BoostedField[];

export interface QueryStringQuery extends QueryNode<'query_string'> {
  readonly text: string;
  readonly scope: Scope | undefined;
  readonly hasTwoScopes: boolean;
  readonly options: LeafOptions;
}

const OPERATORS = /[\\+\-!():^[\]"{}~*?|&/]/g;

export const queryStringQuery: QueryType<QueryStringQuery> = {
  parse(body) {
    const members = new Members(body, 'query_string');
    const [fields, defaultField] = [readBoostedFields(members), members.string('default_field')];
    const scope = fields ?? defaultField;
    const shared = readLeafOptions(members);
    const combination = readFieldCombination(members);
    const options: LeafOptions = {
      ...shared,
      search: {
        ...shared.search,
        slop: readSlop(members, 'phrase_slop'),
        closesGaps: members.boolean('enable_position_increments') === false,
      },
      fuzzy: {
        ...shared.fuzzy,
        fuzziness: readFuzziness(members) ?? shared.fuzzy.fuzziness,
        rewrite: readRewrite(members, 'fuzzy_rewrite'),
      },
      combination,
      phraseTieBreaker: members.double('tie_breaker') ?? 0,
      quoteAnalyzer: members.string('quote_analyzer'),
      keepsCaseOfKeywords: true,
      dropsEmptyPrefix: true,
      refusesLeadingWildcard: members.boolean('allow_leading_wildcard') === false,
      rewrite: readRewrite(members, 'rewrite'),
      maxStates: members.integer('max_determinized_states'),
      timeZone: members.string('time_zone'),
    };
    if (options.timeZone !== undefined) checkTimeZone(options.timeZone);
    const given = String(shared.search.text);
    const text = members.boolean('escape') ? given.replace(OPERATORS, '\\$&') : given;
    const hasTwoScopes = fields !== undefined && defaultField !== undefined;
    return { type: 'query_string', text, scope, hasTwoScopes, options, boost: finishQuery(members) };
  },

  *plan(query, context, weight) {
    const { schema } = context.index;
    const { text, scope = defaultScope(defaultFields(schema)), hasTwoScopes } = query;
    if (hasTwoScopes) throw illegalArgument('[query_string] cannot use [fields] together with [default_field]');
    checkTextLength(Buffer.byteLength(text));
    const isLenient = namesAllFields(fieldsOf(scope)) || readSetting(schema.settings, 'index.query_string.lenient');
    const options = boundOptions(context, query.options, isLenient);
    const draft =
      text.trim() === '' ? undefined : yield* groupDraft(context, parseQueryString(text), scope, options, weight);
    return draft ? finishDraft(draft, options.search.minimumShouldMatch) : noDocs(context);
  },
};

function defaultScope(fields: readonly BoostedField[]): Scope {
  return namesAllFields(fields) ? '*' : fields;
}

function fieldsOf(scope: Scope): readonly BoostedField[] {
  return typeof scope === 'string' ? [[scope, 1]] : scope;
}

/** `AND` and `OR` have no precedence. They only make the clauses on either side of them required or optional. */
function* groupDraft(
  context: PlanContext,
  group: readonly Clause[],
  outerScope: Scope,
  options: LeafOptions,
  weight: number,
): Task<Draft | undefined> {
  const { operator } = options.search;
  const clauses: DraftClause[] = [];
  let first: Draft | undefined;
  for (const [i, { conjunction, modifier, field, boost, body, isRun }] of group.entries()) {
    const scope = field ?? outerScope;
    const isExcluded = modifier === '-' || modifier === 'not';
    const ownWeight = isExcluded ? 0 : Math.fround(weight * boost);
    const draft = yield* Array.isArray(body)
      ? groupDraft(context, body, scope, options, ownWeight)
      : scopedDraft(context, scope, body, options, ownWeight);
    if (i === 0 && !modifier) first = draft;

    const joined = conjunction === 'and' || conjunction === 'or' ? conjunction : operator;
    const last = clauses.at(-1);
    if (last && last.occur !== 'excluded' && (conjunction === 'and' || joined !== operator))
      clauses[clauses.length - 1] = { ...last, occur: occurOf(joined) };
    if (!draft) continue;
    if (last) context.addClauses(1);
    if (isRun && Array.isArray(draft) && !hasBoost(resolveFields(context.index.schema, fieldsOf(scope)))) {
      clauses.push(...draft);
    } else {
      const isRequired = joined === 'and' || (modifier === '+' && operator === 'or');
      clauses.push({ occur: isExcluded ? 'excluded' : isRequired ? 'required' : 'optional', plan: finishDraft(draft) });
    }
  }
  if (clauses.length <= 1 && (first || clauses.length === 0)) return first;
  if (clauses.every(({ occur }) => occur === 'excluded'))
    clauses.push({ occur: 'required', plan: allDocs(context, 0) });
  return clauses;
}

function* scopedDraft(
  context: PlanContext,
  scope: Scope,
  leaf: Leaf,
  options: LeafOptions,
  weight: number,
): Task<Draft | undefined> {
  const { schema } = context.index;
  if (typeof scope === 'string') {
    if (scope === '_exists_' && (leaf.kind === 'words' || leaf.kind === 'phrase'))
      return yield* existsPlan(context, leaf.text, weight);
    if (leaf.kind === 'wildcard' && leaf.text === '*')
      return scope === '*' ? allDocs(context, weight) : yield* existsPlan(context, scope, weight);
    if (leaf.kind === 'words')
      leaf = rangeOf(leaf.text, options.timeZone !== undefined && schema.field(scope)?.type === 'date') ?? leaf;
  }
  if (resolveFields(schema, fieldsOf(scope)).size === 0) return noDocs(context);
  return yield* leafDraft(context, fieldsOf(scope), leaf, options, weight);
}

/** Reads a comparison such as `>=5`. A date in a time zone is the range of the instants that it covers. */
function rangeOf(text: string, isZonedDate: boolean): Leaf | undefined {
  const [, sign, orEqual, value = text] = /^([<>])(=?)(.+)$/s.exec(text) ?? [];
  const bound = { value, inclusive: orEqual !== '' };
  if (!sign && !isZonedDate) return undefined;
  return { kind: 'range', lower: sign === '<' ? undefined : bound, upper: sign === '>' ? undefined : bound };
}
