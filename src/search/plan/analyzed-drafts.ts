import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { Task } from '../../runtime/job.ts';
import { boolPlan } from './compound-plans.ts';
import { finishDraft, joinDraft, occurOf, type Draft } from './draft.ts';
import type { Phrase } from './phrase-plans.ts';
import type { Plan, PlanContext } from './plan.ts';
import { analyze } from './query-analysis.ts';
import type { TextSearch } from './text-search.ts';
import { pathOf, pathsThrough, stretchesOf, unstacked, type Path, type Stretch } from './token-graph.ts';

/** Where the words of a text are searched for: one field, or several that count as one. */
export interface Target {
  word(word: string, isPrefix: boolean): Task<Plan>;
  synonyms(words: readonly string[]): Task<Plan>;
  phrase(phrase: Phrase): Task<Plan>;
}

/** Undefined if the text has no terms. */
export function* analyzedDraft(
  context: PlanContext,
  target: Target,
  analyzer: Analyzer,
  search: TextSearch,
): Task<Draft | undefined> {
  const { kind, slop, maxExpansions } = search;
  const text = String(search.text);
  const tokens = analyze(context, analyzer, text);
  if (tokens.length === 0) return undefined;
  if (search.closesGaps) for (const token of tokens) token.increment = Math.min(token.increment, 1);
  const isPhrase = kind === 'phrase' || kind === 'phrase_prefix';
  const expansions = kind === 'phrase_prefix' ? maxExpansions : undefined;

  const isGraph =
    tokens.length > 1 &&
    tokens.some(({ span }) => span > 1) &&
    !analyzer.steps.filters?.some((filter) => filter.breaksGraph);
  if (!isGraph) {
    const path = pathOf(tokens);
    if (isPhrase) return yield* phraseOrWord(target, { paths: [path], slop, expansions });
    // Only a word that nothing follows may be one that is still being typed.
    const endsInPrefix = kind === 'bool_prefix' && tokens[tokens.length - 1].end === text.length;
    return joinDraft(yield* placePlans(target, path, endsInPrefix), search.operator);
  }

  const count = (clauses: number): void => context.addClauses(clauses);
  const stretches = stretchesOf(tokens, count);
  if (isPhrase && slop === 0)
    return yield* target.phrase({ paths: pathsThrough(stretches, count), slop, expansions, isGraph });
  const plans: Plan[] = [];
  if (isPhrase) {
    for (const path of pathsThrough(stretches.map(unstacked), count))
      plans.push(yield* phraseOrWord(target, { paths: [path], slop, expansions }));
    return boolPlan({ optional: plans });
  }
  for (const stretch of stretches)
    plans.push(yield* stretchPlan(target, stretch, kind === 'bool_prefix' && stretch === stretches.at(-1), search));
  return plans.map((plan) => ({ occur: occurOf(search.operator), plan }));
}

/** Any reading will do. One of several words is a phrase, unless the search says otherwise. */
function* stretchPlan(target: Target, stretch: Stretch, endsInPrefix: boolean, search: TextSearch): Task<Plan> {
  if (stretch.length === 1) return yield* placePlan(target, stretch[0][0].words, endsInPrefix);
  const expansions = endsInPrefix ? search.maxExpansions : undefined;
  const optional: Plan[] = [];
  for (const path of stretch) {
    if (search.synonymsArePhrases) optional.push(yield* phraseOrWord(target, { paths: [path], slop: 0, expansions }));
    else optional.push(finishDraft(joinDraft(yield* placePlans(target, path, false), 'and')));
  }
  return boolPlan({ optional });
}

function phraseOrWord(target: Target, phrase: Phrase): Task<Plan> {
  const [path] = phrase.paths;
  return path.length === 1 && phrase.expansions === undefined
    ? placePlan(target, path[0].words, false)
    : target.phrase(phrase);
}

function* placePlans(target: Target, path: Path, endsInPrefix: boolean): Task<Plan[]> {
  const plans: Plan[] = [];
  for (const { words } of path)
    plans.push(yield* placePlan(target, words, endsInPrefix && plans.length === path.length - 1));
  return plans;
}

function placePlan(target: Target, words: readonly string[], isPrefix: boolean): Task<Plan> {
  return words.length === 1 ? target.word(words[0], isPrefix) : target.synonyms(words);
}
