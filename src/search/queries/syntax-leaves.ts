import { illegalArgument } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { finishDraft, joinDraft, type Draft } from '../plan/draft.ts';
import { resolveFields, type BoostedField } from '../plan/field-boosts.ts';
import {
  AUTO_FUZZINESS,
  DEFAULT_EXPANSIONS,
  fixedFuzziness,
  fuzzyPlan,
  type FuzzyOptions,
} from '../plan/fuzzy-plans.ts';
import { readMinimumShouldMatch } from '../plan/minimum-should-match.ts';
import { bestOfDrafts, fieldDrafts, type FieldCombination } from '../plan/multi-field-plans.ts';
import { patternPlan } from '../plan/pattern-plans.ts';
import { noDocs, type Plan, type PlanContext } from '../plan/plan.ts';
import { analyze, analyzerOf } from '../plan/query-analysis.ts';
import { forgive } from '../plan/text-plans.ts';
import { plainSearch, type TextSearch } from '../plan/text-search.ts';
import { valuePlan } from '../plan/value-plans.ts';
import type { Leaf, LeafBound } from '../syntax/leaf.ts';
import type { ExistsQuery } from './exists.ts';
import { readQueryText } from './query-type.ts';
import type { RangeQuery } from './range.ts';

/** How `query_string` and `simple_query_string` search for the parts of their text. */
export interface LeafOptions {
  readonly search: TextSearch;
  readonly combination: FieldCombination;
  readonly phraseTieBreaker: number;
  readonly fuzzy: FuzzyOptions;
  readonly analyzeWildcard: boolean;
  readonly quoteSuffix: string | undefined;
  readonly quoteAnalyzer?: string;
  /** Whether a prefix or wildcard on a keyword is spared the query's own analyzer. */
  readonly keepsCaseOfKeywords?: boolean;
  /** Whether a prefix without words is left out of the query, or else matches nothing. */
  readonly dropsEmptyPrefix?: boolean;
  readonly refusesLeadingWildcard?: boolean;
  readonly rewrite?: string;
  readonly maxStates?: number;
  readonly timeZone?: string;
}

/** Reads the options that both queries have. */
export function readLeafOptions(
  members: Members,
  isLenientByDefault: boolean,
): Omit<LeafOptions, 'combination' | 'phraseTieBreaker'> {
  // This only matters together with synonyms, which are refused.
  members.boolean('auto_generate_synonyms_phrase_query');
  return {
    search: {
      ...plainSearch(readQueryText(members)),
      analyzer: members.string('analyzer'),
      operator: members.choice('default_operator', ['and', 'or']) ?? 'or',
      minimumShouldMatch: readMinimumShouldMatch(members),
      lenient: members.boolean('lenient') ?? isLenientByDefault,
    },
    fuzzy: {
      fuzziness: AUTO_FUZZINESS,
      prefixLength: members.integer('fuzzy_prefix_length') ?? 0,
      maxExpansions: members.integer('fuzzy_max_expansions') ?? DEFAULT_EXPANSIONS,
      transpositions: members.boolean('fuzzy_transpositions') ?? true,
      rewrite: undefined,
    },
    analyzeWildcard: members.boolean('analyze_wildcard') ?? false,
    quoteSuffix: members.string('quote_field_suffix'),
  };
}

/** Undefined if the leaf has no terms in any of the fields, or if there are none. */
export function* leafDraft(
  context: PlanContext,
  patterns: readonly BoostedField[],
  leaf: Leaf,
  options: LeafOptions,
  weight: number,
): Task<Draft | undefined> {
  const { search, combination, quoteSuffix } = options;
  if (context.job.sliceIsOver()) yield;
  const fields = resolveFields(context.index.schema, patterns, leaf.kind === 'phrase' ? quoteSuffix : '');
  if (leaf.kind === 'phrase') {
    const phrases = { kind: 'phrase', tieBreaker: options.phraseTieBreaker } as const;
    const analyzer = options.quoteAnalyzer ?? search.analyzer;
    const phrase = { ...search, kind: leaf.kind, text: leaf.text, slop: leaf.slop ?? search.slop, analyzer };
    return bestOfDrafts(yield* fieldDrafts(context, fields, phrase, phrases, weight), phrases.tieBreaker);
  }
  if (leaf.kind === 'words') {
    const words = { ...search, kind: combination.kind, text: leaf.text };
    return bestOfDrafts(yield* fieldDrafts(context, fields, words, combination, weight), combination.tieBreaker);
  }
  context.addClauses(fields.size - 1);
  const plans: (Plan | undefined)[] = [];
  for (const [name, boost] of fields) {
    try {
      const draft = yield* unanalyzedDraft(context, name, leaf, options, Math.fround(weight * boost));
      plans.push(draft && finishDraft(draft));
    } catch (error) {
      plans.push(forgive(context, search, error));
    }
  }
  return bestOfDrafts(plans, combination.tieBreaker);
}

export function existsPlan(context: PlanContext, field: string, weight: number): Task<Plan> {
  const query: ExistsQuery = { type: 'exists', field, boost: 1 };
  return context.plan(query, weight);
}

function* unanalyzedDraft(
  context: PlanContext,
  field: string,
  leaf: Leaf,
  options: LeafOptions,
  weight: number,
): Task<Draft | undefined> {
  const { search, fuzzy, rewrite, maxStates, timeZone } = options;
  const mapped = context.index.schema.field(field);
  const keepsCase =
    options.keepsCaseOfKeywords && mapped?.family !== 'text' && (leaf.kind === 'prefix' || leaf.kind === 'wildcard');
  const analyzer = keepsCase ? undefined : analyzerOf(context, mapped, search);
  if (leaf.kind === 'range') {
    const [lower, upper] = [leaf.lower, leaf.upper].map(
      (bound): LeafBound | undefined => bound && { ...bound, value: analyzer?.normalize(bound.value) ?? bound.value },
    );
    const query: RangeQuery = { type: 'range', field, lower, upper, format: undefined, timeZone, boost: 1 };
    return yield* context.plan(query, weight);
  }
  const text = analyzer?.normalize(leaf.text) ?? leaf.text;
  if (leaf.kind === 'fuzzy') {
    const fuzziness = leaf.edits === undefined ? fuzzy.fuzziness : fixedFuzziness(leaf.edits);
    return yield* fuzzyPlan(context, field, text, { ...fuzzy, fuzziness }, weight);
  }
  if (leaf.kind === 'regexp')
    return yield* patternPlan(context, field, { syntax: 'regexp', text, rewrite, maxStates }, weight);
  if (leaf.kind === 'wildcard') {
    if (text === '*') return yield* existsPlan(context, field, weight);
    if (options.refusesLeadingWildcard && /^[*?]/.test(text))
      throw illegalArgument("'*' or '?' is not allowed as the first character of a wildcard");
    return yield* patternPlan(context, field, { syntax: 'wildcard', text, rewrite }, weight);
  }
  const words =
    analyzer && options.analyzeWildcard
      ? analyze(context, analyzer, leaf.text).map(({ term }) => String(term))
      : [text];
  const last = words.pop();
  if (last === undefined) return options.dropsEmptyPrefix ? undefined : noDocs(context);
  const plans: Plan[] = [];
  for (const word of words) plans.push(yield* valuePlan(context, field, word, weight));
  plans.push(yield* patternPlan(context, field, { syntax: 'prefix', text: last, rewrite }, weight));
  return joinDraft(plans, search.operator);
}
