import { illegalArgument } from '../../common/errors.ts';
import type { KeywordField, TextField } from '../../index/mapping/field.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import type { Task } from '../../runtime/job.ts';
import { ID_FIELD } from '../../segment/format.ts';
import { compile } from '../automata/automaton.ts';
import { asciiCases, unicodeCases } from '../automata/cases.ts';
import {
  codePointsOf,
  literal,
  ownCase,
  prefixExpression,
  wildcardExpression,
  type Expression,
} from '../automata/expression.ts';
import { parseRegexp, REGEXP_FLAGS } from '../automata/regexp.ts';
import { expansionPlan, parseRewrite } from './expansion-plans.ts';
import { allDocs, noDocs, type Plan, type PlanContext } from './plan.ts';
import { valueField, wrongFieldType } from './value-plans.ts';

/** Text that stands for any number of terms. */
export interface Pattern {
  readonly syntax: 'term' | 'prefix' | 'wildcard' | 'regexp';
  readonly text: string;
  readonly ignoreCase?: boolean;
  readonly rewrite?: string;
  readonly flags?: number;
  readonly maxStates?: number;
}

const MAX_PATTERN_LENGTH = 8192;

export function* patternPlan(context: PlanContext, name: string, pattern: Pattern, weight: number): Task<Plan> {
  const field = termsField(context, name, pattern.syntax);
  if (!field && name !== INDEX_FIELD) return noDocs(context);
  const acceptor = yield* compile(expressionOf(pattern), context.job, pattern.maxStates);
  if (field) {
    const plan = yield* expansionPlan(context, field, acceptor, parseRewrite(pattern.rewrite), weight);
    context.observer?.leaf(plan, { kind: 'pattern', field: field.name, acceptor, text: notationOf(pattern), weight });
    return plan;
  }
  const chars = codePointsOf(context.index.name);
  const isNamed = chars.every((char, depth) => acceptor.step(depth, char)) && acceptor.accepts(chars.length);
  return isNamed ? allDocs(context, weight) : noDocs(context);
}

/** The field of that name, if it is mapped. Throws unless it holds text as terms. */
export function termsField(
  context: PlanContext,
  name: string,
  queryName: string,
): TextField | KeywordField | undefined {
  if (name === INDEX_FIELD && (queryName === 'regexp' || queryName === 'fuzzy'))
    throw illegalArgument(`Field [${name}] does not support [${queryName}] queries`);
  const field = valueField(context, name, queryName);
  if (field?.family === 'number' || field?.name === ID_FIELD) throw wrongFieldType(field, queryName);
  return field;
}

function notationOf({ syntax, text }: Pattern): string {
  return syntax === 'regexp' ? `/${text}/` : syntax === 'prefix' ? `${text}*` : text;
}

export function checkPatternLength(text: string): string {
  if (text.length <= MAX_PATTERN_LENGTH) return text;
  throw illegalArgument(`A pattern may be at most [${MAX_PATTERN_LENGTH}] characters long`);
}

export function expressionOf({ syntax, text, ignoreCase = false, flags = REGEXP_FLAGS.ALL }: Pattern): Expression {
  if (syntax === 'regexp') return parseRegexp(text, flags, ignoreCase ? unicodeCases : ownCase);
  const parse = { term: literal, prefix: prefixExpression, wildcard: wildcardExpression }[syntax];
  return parse(checkPatternLength(text), ignoreCase ? asciiCases : ownCase);
}
