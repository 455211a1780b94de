import type { TextField } from '../../index/mapping/field.ts';
import type { Task } from '../../runtime/job.ts';
import type { Postings } from '../../segment/postings.ts';
import type { Segment } from '../../segment/segment.ts';
import { ConstantScore } from '../match/constant-matchers.ts';
import { ANY_SUMMED } from '../match/disjunction.ts';
import { countOccurrences, scoreFrequencies } from '../match/frequencies.ts';
import type { Matcher } from '../match/matcher.ts';
import { Rescored } from '../match/rescored.ts';
import { TermMatcher } from '../match/term-matcher.ts';
import { combine } from './compound-plans.ts';
import { planOf, type Plan, type PlanContext } from './plan.ts';
import { bm25Of, findTerms, scoringOf, type FoundTerm } from './term-plans.ts';

/** Scores some words as one term, which is as common as the commonest of them and occurs as often as they all do. */
export function* synonymPlan(
  context: PlanContext,
  field: TextField,
  words: readonly string[],
  boost: number,
): Task<Plan> {
  const found = yield* findTerms(context, field.name, words);
  const docFreqs = [Math.max(...found.map(({ docFreq }) => docFreq))];
  const bm25 = boost > 0 ? bm25Of(context.index, field.name, field.similarity) : undefined;
  const weight = bm25?.weight(boost, docFreqs) ?? 0;
  const plan = planOf(context.job, (segment) => {
    const postings = postingsIn(segment, found);
    const [any, scoring] = [anyOf(postings), scoringOf(segment, field.name, bm25)];
    if (!any || !scoring) return any;
    // No score is above the weight, which lets windows be skipped.
    return new Rescored(
      new ConstantScore(any, weight),
      (batch) => {
        countOccurrences(batch, postings);
        scoreFrequencies(batch, weight, scoring);
      },
      1,
    );
  });
  const places = [{ terms: found.map(({ term }) => term), position: 0 }];
  context.observer?.leaf(plan, {
    kind: 'words',
    field: field.name,
    places,
    docFreqs,
    similarity: field.similarity,
    weight: boost,
  });
  return plan;
}

export function postingsIn(segment: Segment, terms: readonly FoundTerm[]): Postings[] {
  return terms.flatMap(({ postings }) => postings.get(segment) ?? []);
}

/** The documents of any of some terms, without scores. */
export function anyOf(terms: readonly Postings[]): Matcher | undefined {
  return combine(
    terms.map((postings) => new TermMatcher(postings, 0, undefined)),
    ANY_SUMMED,
  );
}
