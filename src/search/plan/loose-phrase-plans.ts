import type { TextField } from '../../index/mapping/field.ts';
import type { Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import { compile } from '../automata/automaton.ts';
import { choice } from '../automata/expression.ts';
import { Conjunction } from '../match/conjunction.ts';
import { ANY_SUMMED } from '../match/disjunction.ts';
import { scoreFrequencies } from '../match/frequencies.ts';
import { LoosePhraseFinder } from '../match/loose-phrase-finder.ts';
import type { Matcher } from '../match/matcher.ts';
import { Rescored } from '../match/rescored.ts';
import { boolPlan, combine, constantPlan } from './compound-plans.ts';
import { firstTerms } from './expansion-plans.ts';
import { expressionOf } from './pattern-plans.ts';
import type { Phrase } from './phrase-plans.ts';
import { planOf, type Plan, type PlanContext } from './plan.ts';
import { anyOf, postingsIn } from './synonym-plans.ts';
import { bm25Of, findTerms, foundTermPlan, scoringOf, type FoundTerm } from './term-plans.ts';
import { positioned } from './token-graph.ts';

/** One place of a phrase, with the terms that can stand there. */
interface FoundPlace {
  readonly terms: readonly FoundTerm[];
  readonly position: number;
}

/** A phrase with slop or with choices. With `prefixField`, its last words are looked up there and not expanded. */
export function* loosePhrasePlan(
  context: PlanContext,
  field: TextField,
  phrase: Phrase,
  boost: number,
  prefixField?: TextField,
): Task<Plan> {
  const { paths, slop, expansions, isGraph } = phrase;
  const readings: FoundPlace[][] = [];
  for (const path of paths) {
    const places: FoundPlace[] = [];
    for (const { words, position } of positioned(path)) {
      const isPrefix = expansions !== undefined && places.length === path.length - 1;
      const terms = isPrefix && !prefixField ? yield* completions(context, field, words, expansions) : words;
      places.push({ terms: yield* findTerms(context, ((isPrefix && prefixField) || field).name, terms), position });
    }
    readings.push(places);
  }
  const all = readings.flat().flatMap(({ terms }) => terms);
  const counted = isGraph ? [...new Map(all.map((found) => [String(found.term), found])).values()] : all;
  const docFreqs = counted.map(({ docFreq }) => docFreq).filter((docFreq) => docFreq > 0);

  const plan =
    readings[0].length === 1 && !isGraph
      ? boolPlan({ optional: all.map((term) => foundTermPlan(context, field, field.similarity, term, boost)) })
      : readingsPlan(context, field, readings, slop, docFreqs, boost);
  const { observer } = context;
  if (!observer) return plan;
  const parts = readings.map((places, i) => {
    const part = readings.length === 1 ? plan : readingsPlan(context, field, [places], slop, docFreqs, boost);
    observer.leaf(part, {
      kind: 'words',
      field: field.name,
      places: places.map(({ terms, position }) => ({ terms: terms.map(({ term }) => term), position })),
      slop,
      prefix: expansions === undefined ? undefined : paths[i].at(-1)?.words[0],
      docFreqs,
      similarity: prefixField ? undefined : field.similarity,
      weight: boost,
    });
    return part;
  });
  // To those who look inside it, it is any of its readings, under one score that is not made of theirs.
  return parts.length === 1 ? plan : { ...constantPlan(boolPlan({ optional: parts }), boost), ...plan };
}

function* completions(context: PlanContext, field: TextField, words: readonly string[], count: number): Task<Buffer[]> {
  const prefixes = yield* compile(choice(words.map((text) => expressionOf({ syntax: 'prefix', text }))), context.job);
  return yield* firstTerms(context, field.name, prefixes, count);
}

/** Scores as one phrase, which occurs as often as all its readings together. */
function readingsPlan(
  context: PlanContext,
  field: TextField,
  readings: readonly (readonly FoundPlace[])[],
  slop: number,
  docFreqs: readonly number[],
  boost: number,
): Plan {
  const bm25 = boost > 0 ? bm25Of(context.index, field.name, field.similarity) : undefined;
  const weight = bm25?.weight(boost, docFreqs) ?? 0;
  const groups = readings.map(groupsOf);
  return planOf(context.job, (segment) => {
    const counts = readings.flatMap((places, i) => occurrences(context, segment, places, groups[i], slop) ?? []);
    const [any, scoring] = [combine(counts, ANY_SUMMED), scoringOf(segment, field.name, bm25)];
    return (
      any &&
      new Rescored(any, (batch) =>
        scoring ? scoreFrequencies(batch, weight, scoring) : batch.scores.fill(0, 0, batch.count),
      )
    );
  });
}

/** Its scores are how often the phrase occurs. */
function occurrences(
  { job }: PlanContext,
  segment: Segment,
  found: readonly FoundPlace[],
  groups: readonly number[],
  slop: number,
): Matcher | undefined {
  const places = found.map(({ terms, position }, i) => ({
    postings: postingsIn(segment, terms),
    offset: position,
    group: groups[i],
  }));
  if (places.some(({ postings }) => postings.length === 0)) return undefined;
  const finder = new LoosePhraseFinder(places, slop, job);
  return new Rescored(new Conjunction(places.map(({ postings }) => anyOf(postings) as Matcher)), (batch) =>
    finder.count(batch),
  );
}

/** Gives the places that share a term one number. */
function groupsOf(places: readonly FoundPlace[]): number[] {
  let groups = [...places.keys()];
  const firstPlaces = new Map<string, number>();
  for (const [i, { terms }] of places.entries()) {
    for (const text of terms.map(({ term }) => String(term))) {
      const first = firstPlaces.get(text) ?? i;
      firstPlaces.set(text, first);
      const [kept, merged] = [groups[first], groups[i]];
      if (kept !== merged) groups = groups.map((group) => (group === merged ? kept : group));
    }
  }
  return groups;
}
