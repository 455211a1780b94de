import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { finishDraft, occurOf, type Draft, type DraftClause } from '../plan/draft.ts';
import {
  defaultFields,
  namesAllFields,
  readBoostedFields,
  resolveFields,
  type BoostedField,
} from '../plan/field-boosts.ts';
import { hasBoost } from '../plan/multi-field-plans.ts';
import { allDocs, noDocs, type PlanContext } from '../plan/plan.ts';
import { checkTextLength } from '../plan/query-analysis.ts';
import { MAX_SYNTAX_DEPTH } from '../syntax/leaf.ts';
import { parseSimpleQueryString, SIMPLE_FLAGS, type SimplePart } from '../syntax/simple-query-string.ts';
import { finishQuery, readFlags, type QueryNode, type QueryType } from './query-type.ts';
import { boundOptions, leafDraft, readLeafOptions, type LeafOptions } from './syntax-leaves.ts';

export interface SimpleQueryStringQuery extends QueryNode<'simple_query_string'> {
  readonly fields: readonly BoostedField[] | undefined;
  readonly flags: number;
  readonly options: LeafOptions;
}

export const simpleQueryStringQuery: QueryType<SimpleQueryStringQuery> = {
  parse(body) {
    const members = new Members(body, 'simple_query_string');
    const fields = readBoostedFields(members);
    const flags =
      typeof body.flags === 'number'
        ? (members.integer('flags') as number)
        : readFlags(members, SIMPLE_FLAGS, ['ALL', 'NONE']);
    const options: LeafOptions = {
      ...readLeafOptions(members),
      combination: { kind: 'terms', tieBreaker: 1 },
      phraseTieBreaker: 0,
    };
    return { type: 'simple_query_string', fields, flags, options, boost: finishQuery(members) };
  },

  *plan(query, context, weight) {
    const { fields = defaultFields(context.index.schema) } = query;
    const options = boundOptions(context, query.options, namesAllFields(fields));
    const { search } = options;
    const text = String(search.text);
    checkTextLength(Buffer.byteLength(text));
    if (text.trim() === '*') return allDocs(context, weight);
    const { draft } = yield* fold(context, parseSimpleQueryString(text, query.flags), { fields, options }, weight);
    return draft ? finishDraft(draft, search.minimumShouldMatch) : noDocs(context);
  },
};

/** A query's fields and options in one index. */
interface Bound {
  readonly fields: readonly BoostedField[];
  readonly options: LeafOptions;
}

interface Folded {
  readonly draft: Draft | undefined;
  readonly depth: number;
}

/** Operators have no precedence: each change of operator makes one clause of all that came before. */
function* fold(context: PlanContext, parts: readonly SimplePart[], query: Bound, weight: number): Task<Folded> {
  let top: Draft | undefined;
  let depth = 0;
  let pending: 'and' | 'or' | undefined;
  let previous: 'and' | 'or' | undefined;
  for (const part of parts) {
    if (typeof part === 'string') {
      pending = part === 'empty' || !top ? undefined : (pending ?? part);
      continue;
    }
    const branch = yield* branchOf(context, part, query, weight);
    if (!branch.draft) continue;
    if (top) {
      const operator = pending ?? query.options.search.operator;
      const occur = occurOf(operator);
      if (operator !== previous) depth++;
      const before: DraftClause[] =
        operator === previous && Array.isArray(top) ? top : [{ occur, plan: finishDraft(top) }];
      context.addClauses(1);
      top = [...before, { occur, plan: finishDraft(branch.draft) }];
      previous = operator;
    }
    depth = Math.max(depth, branch.depth + (top ? 1 : 0));
    if (depth > MAX_SYNTAX_DEPTH) throw illegalArgument(`The query is nested more than [${MAX_SYNTAX_DEPTH}] deep`);
    top ??= branch.draft;
    pending = undefined;
  }
  return { draft: top, depth };
}

function* branchOf(
  context: PlanContext,
  { body, isNegated }: Exclude<SimplePart, string>,
  query: Bound,
  weight: number,
): Task<Folded> {
  const { fields, options } = query;
  const ownWeight = isNegated ? 0 : weight;
  const { draft, depth } = Array.isArray(body)
    ? yield* fold(context, body, query, ownWeight)
    : { draft: yield* leafDraft(context, fields, body, options, ownWeight), depth: 0 };
  if (draft && isNegated) {
    const excluded = { occur: 'excluded', plan: finishDraft(draft) } as const;
    return { draft: [excluded, { occur: 'optional', plan: allDocs(context, weight) }], depth: depth + 1 };
  }
  const isClosed = draft && !Array.isArray(body) && hasBoost(resolveFields(context.index.schema, fields));
  return { draft: isClosed ? finishDraft(draft) : draft, depth };
}
