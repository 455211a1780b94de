import { illegalArgument } from '../../common/errors.ts';
import type { KeywordField, TextField } from '../../index/mapping/field.ts';
import { prefixFieldFor } from '../../index/mapping/fields/text-field.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import type { Task } from '../../runtime/job.ts';
import { ID_FIELD } from '../../segment/format.ts';
import { readSetting } from '../../settings/settings.ts';
import { compile } from '../automata/automaton.ts';
import { asciiCases, unicodeCases } from '../automata/cases.ts';
import {
  codePointsOf,
  literal,
  normalizeWildcard,
  ownCase,
  prefixExpression,
  sequence,
  wildcardExpression,
  type Expression,
} from '../automata/expression.ts';
import { parseRegexp, REGEXP_FLAGS } from '../automata/regexp.ts';
import { constantPlan } from './compound-plans.ts';
import { expansionPlan, parseRewrite } from './expansion-plans.ts';
import { noDocs, type Plan, type PlanContext } from './plan.ts';
import { termPlan } from './term-plans.ts';
import { allOrNone, spellingsOf, valueField, wrongFieldType } from './value-plans.ts';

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
  if (!field) return noDocs(context);
  if (pattern.syntax === 'regexp') checkRegexpLength(context, pattern.text);
  const { constant, termPrefix, normalize } = field.family === 'keyword' ? field : {};
  const expression = expressionOf(normalize ? normalized(pattern, normalize) : pattern);
  const whole = termPrefix ? sequence([literal(termPrefix, ownCase), expression]) : expression;
  const acceptor = yield* compile(whole, context.job, pattern.maxStates);
  if (constant !== undefined) {
    const isTaken = spellingsOf(context, name, constant)
      .map(codePointsOf)
      .some((chars) => chars.every((char, depth) => acceptor.step(depth, char)) && acceptor.accepts(chars.length));
    return allOrNone(context, isTaken, weight);
  }
  if (pattern.syntax === 'term') weight = Math.fround(weight * (field.boost ?? 1));
  const isPlainPrefix = pattern.syntax === 'prefix' && !pattern.ignoreCase && pattern.rewrite === undefined;
  const prefixField = isPlainPrefix && field.family === 'text' ? prefixFieldFor(field, [pattern.text]) : undefined;
  const plan = prefixField
    ? constantPlan(yield* termPlan(context, prefixField, Buffer.from(pattern.text), 0), weight)
    : yield* expansionPlan(context, field, acceptor, parseRewrite(pattern.rewrite), weight);
  context.observer?.leaf(plan, { kind: 'pattern', field: field.name, acceptor, text: notationOf(pattern), weight });
  return plan;
}

function normalized(pattern: Pattern, normalize: (text: string) => string): Pattern {
  const { syntax, text } = pattern;
  return { ...pattern, text: syntax === 'wildcard' ? normalizeWildcard(text, normalize) : normalize(text) };
}

/** The field of that name, if it is mapped. Throws unless it holds text as terms. */
export function termsField(
  context: PlanContext,
  name: string,
  queryName: string,
): TextField | KeywordField | undefined {
  const field = valueField(context, name, queryName);
  if (field?.family === 'number') throw wrongFieldType(field, queryName);
  if (field?.family !== 'keyword') return field;
  const isBeyondConstants = queryName === 'fuzzy' || (queryName === 'regexp' && name === INDEX_FIELD);
  if (field.spell || name === ID_FIELD || (field.constant !== undefined && isBeyondConstants))
    throw wrongFieldType(field, queryName);
  return field;
}

function notationOf({ syntax, text }: Pattern): string {
  return syntax === 'regexp' ? `/${text}/` : syntax === 'prefix' ? `${text}*` : text;
}

function checkRegexpLength({ index }: PlanContext, { length }: string): void {
  const limit = readSetting(index.schema.settings, 'index.max_regex_length');
  if (length <= limit) return;
  throw illegalArgument(
    `The length of regex [${length}] used in the Regexp Query request has exceeded the allowed maximum of [${limit}]. ` +
      'This maximum can be set by changing the [index.max_regex_length] index level setting.',
  );
}

export function checkPatternLength(text: string): string {
  if (text.length <= MAX_PATTERN_LENGTH) return text;
  throw illegalArgument(`A pattern may be at most [${MAX_PATTERN_LENGTH}] characters long`);
}

export function expressionOf({ syntax, text, ignoreCase = false, flags = REGEXP_FLAGS.ALL }: Pattern): Expression {
  if (syntax === 'regexp') return parseRegexp(checkPatternLength(text), flags, ignoreCase ? unicodeCases : ownCase);
  const parse = { term: literal, prefix: prefixExpression, wildcard: wildcardExpression }[syntax];
  return parse(checkPatternLength(text), ignoreCase ? asciiCases : ownCase);
}
