import type { TextField } from '../../index/mapping/field.ts';
import type { Task } from '../../runtime/job.ts';
import { compile } from '../automata/automaton.ts';
import { Conjunction } from '../match/conjunction.ts';
import { ANY_SUMMED } from '../match/disjunction.ts';
import { LoosePhraseScorer } from '../match/loose-phrase-scorer.ts';
import type { Matcher } from '../match/matcher.ts';
import { Rescored } from '../match/rescored.ts';
import { TermMatcher } from '../match/term-matcher.ts';
import { boolPlan, combine } from './compound-plans.ts';
import { firstTerms } from './expansion-plans.ts';
import { expressionOf } from './pattern-plans.ts';
import { noDocs, planOf, type Plan, type PlanContext } from './plan.ts';
import { bm25Of, findTerm, foundTermPlan, scoringOf, type FoundTerm, type PositionedTerm } from './term-plans.ts';

/** A phrase whose terms may be `slop` moves out of place. With `expansions`, its last term is a prefix of so many. */
export function* loosePhrasePlan(
  context: PlanContext,
  field: TextField,
  terms: readonly PositionedTerm[],
  { slop, expansions }: { readonly slop: number; readonly expansions?: number },
  boost: number,
): Task<Plan> {
  const last = terms.length - 1;
  const choices = terms.map(({ term }) => [term]);
  if (expansions !== undefined) {
    const prefix = yield* compile(expressionOf({ syntax: 'prefix', text: String(terms[last].term) }), context.job);
    choices[last] = yield* firstTerms(context, field.name, prefix, expansions);
  }
  const found: FoundTerm[][] = choices.map(() => []);
  for (const [i, choice] of choices.entries())
    for (const term of choice) found[i].push(yield* findTerm(context, field.name, term));
  const plan = choicesPlan(context, field, terms, found, slop, boost);
  context.observer?.leaf(plan, {
    kind: 'words',
    field: field.name,
    places: terms.map(({ position }, i) => ({ terms: choices[i], position })),
    slop,
    prefix: expansions === undefined ? undefined : String(terms[last].term),
    docFreqs: found.flat().map(({ docFreq }) => docFreq),
    similarity: field.similarity,
    weight: boost,
  });
  return plan;
}

/** `found` has the terms that can stand at each place. */
function choicesPlan(
  context: PlanContext,
  field: TextField,
  terms: readonly PositionedTerm[],
  found: readonly (readonly FoundTerm[])[],
  slop: number,
  boost: number,
): Plan {
  const last = terms.length - 1;
  if (found.some((choice) => !choice.some(({ docFreq }) => docFreq > 0))) return noDocs(context);
  if (last === 0)
    return boolPlan({ optional: found[0].map((term) => foundTermPlan(context, field, field.similarity, term, boost)) });

  const bm25 = boost > 0 ? bm25Of(context.index, field.name, field.similarity) : undefined;
  const weight =
    bm25?.weight(
      boost,
      found.flat().map(({ docFreq }) => docFreq),
    ) ?? 0;
  const texts = terms.map(({ term }) => String(term));
  const endings = new Set(found[last].map(({ term }) => String(term)));
  const groups = texts.map((text, i) => (i === last || endings.has(text) ? last : texts.indexOf(text)));
  return planOf(context.job, (segment) => {
    const places = found.map((choice, i) => ({
      postings: choice.flatMap(({ postings }) => postings.get(segment) ?? []),
      offset: terms[i].position,
      group: groups[i],
    }));
    if (places.some(({ postings }) => postings.length === 0)) return undefined;
    const filled = places.map(
      ({ postings }) =>
        combine(
          postings.map((each) => new TermMatcher(each, 0, undefined)),
          ANY_SUMMED,
        ) as Matcher,
    );
    const scorer = new LoosePhraseScorer(places, slop, weight, scoringOf(segment, field.name, bm25), context.job);
    return new Rescored(new Conjunction(filled), (batch) => scorer.score(batch));
  });
}
