import { illegalArgument } from '../../common/errors.ts';
import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { normalizeWildcard } from '../automata/expression.ts';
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
import { analyze, analyzerOf, namedAnalyzer } from '../plan/query-analysis.ts';
import { fieldTarget, forgive } from '../plan/text-plans.ts';
import { plainSearch, type TextSearch } from '../plan/text-search.ts';
import { pathOf } from '../plan/token-graph.ts';
import { fieldIn } from '../plan/value-plans.ts';
import type { Leaf, LeafBound } from '../syntax/leaf.ts';
import type { ExistsQuery } from './exists.ts';
import { readQueryText } from './query-type.ts';
import type { RangeQuery } from './range.ts';

/** How `query_string` and `simple_query_string` search for the parts of their text. */
export interface LeafOptions {
  readonly search: TextSearch;
  /** As the query gives it. Its default depends on the index. */
  readonly lenient: boolean | undefined;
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
export function readLeafOptions(members: Members): Omit<LeafOptions, 'combination' | 'phraseTieBreaker'> {
  return {
    search: {
      ...plainSearch(readQueryText(members)),
      analyzer: members.string('analyzer'),
      operator: members.choice('default_operator', ['and', 'or']) ?? 'or',
      minimumShouldMatch: readMinimumShouldMatch(members),
      synonymsArePhrases: members.boolean('auto_generate_synonyms_phrase_query') ?? true,
    },
    lenient: members.boolean('lenient'),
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

/** Completes the options for one index, and checks that it has the analyzers that they name. */
export function boundOptions(context: PlanContext, options: LeafOptions, isLenientByDefault: boolean): LeafOptions {
  const { search, quoteAnalyzer, lenient = isLenientByDefault } = options;
  for (const name of [search.analyzer, quoteAnalyzer]) if (name !== undefined) namedAnalyzer(context, name);
  return { ...options, search: { ...search, lenient } };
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
  const mapped = fieldIn(context.index, field);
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
  const text = analyzer ? normalized(analyzer, leaf.text, leaf.kind === 'wildcard') : leaf.text;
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
  const path =
    analyzer && options.analyzeWildcard ? pathOf(analyze(context, analyzer, leaf.text)) : [{ words: [text] }];
  if (path.length === 0 || !mapped) return path.length === 0 && options.dropsEmptyPrefix ? undefined : noDocs(context);
  const target = fieldTarget(context, field, mapped, search, weight);
  const plans: Plan[] = [];
  for (const { words } of path.slice(0, -1))
    plans.push(yield* words.length === 1 ? target.word(words[0], false) : target.synonyms(words));
  const prefixes: Plan[] = [];
  for (const word of path[path.length - 1].words)
    prefixes.push(yield* patternPlan(context, field, { syntax: 'prefix', text: word, rewrite }, weight));
  plans.push(finishDraft(joinDraft(prefixes, 'or')));
  return joinDraft(plans, search.operator);
}

function normalized(analyzer: Analyzer, text: string, isWildcard: boolean): string {
  return isWildcard ? normalizeWildcard(text, (plain) => analyzer.normalize(plain)) : analyzer.normalize(text);
}
