import type { KeywordField, TextField } from '../../index/mapping/field.ts';
import { similarityOf } from '../../index/mapping/fields/similarity.ts';
import type { Task } from '../../runtime/job.ts';
import type { Postings } from '../../segment/postings.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Similarity } from '../../settings/index-settings.ts';
import { Bm25, bm25Score, UNIT_NORM } from '../match/bm25.ts';
import { PhraseMatcher } from '../match/phrase-matcher.ts';
import { TermMatcher, type TextScoring } from '../match/term-matcher.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { noDocs, planOf, type Plan, type PlanContext } from './plan.ts';

export interface PositionedTerm {
  readonly term: Buffer;
  readonly position: number;
}

/** A term across an index. As in Lucene, deleted documents count until a merge drops them. */
export interface FoundTerm {
  readonly term: Uint8Array;
  readonly docFreq: number;
  readonly postings: ReadonlyMap<Segment, Postings>;
}

export function* termPlan(
  context: PlanContext,
  field: TextField | KeywordField,
  term: Uint8Array,
  boost: number,
): Task<Plan> {
  const similarity = field.family === 'text' && field.isUnscored ? undefined : field.similarity;
  return foundTermPlan(context, field, similarity, yield* findTerm(context, field.name, term, boost > 0), boost);
}

/** For queries that score with BM25 even on a keyword whose exact matches all score the same. */
export function similarityOfTerms({ index }: PlanContext, field: TextField | KeywordField): Similarity {
  return field.similarity ?? similarityOf(field.name, undefined, index.schema.settings);
}

export function foundTermPlan(
  context: PlanContext,
  field: TextField | KeywordField,
  similarity: Similarity | undefined,
  found: FoundTerm,
  weight: number,
): Plan {
  const plan = postingsPlan(context, field, similarity, found, weight);
  context.observer?.leaf(plan, {
    kind: 'words',
    field: field.name,
    places: [{ terms: [found.term], position: 0 }],
    docFreqs: [found.docFreq],
    similarity,
    weight,
  });
  return plan;
}

function postingsPlan(
  context: PlanContext,
  field: TextField | KeywordField,
  similarity: Similarity | undefined,
  { docFreq, postings }: FoundTerm,
  boost: number,
): Plan {
  if (postings.size === 0) return noDocs(context);
  const bm25 = similarity && boost > 0 ? bm25Of(context.index, field.name, similarity) : undefined;
  let weight = bm25 ? bm25.weight(boost, [docFreq]) : boost;
  if (bm25 && field.family === 'keyword') weight = bm25Score(weight, 1, bm25.gainByNorm[UNIT_NORM]);
  return planOf(context.job, (segment) => {
    const found = postings.get(segment);
    return found && new TermMatcher(found, weight, scoringOf(segment, field.name, bm25));
  });
}

export function* exactPhrasePlan(
  context: PlanContext,
  field: TextField,
  terms: readonly PositionedTerm[],
  boost: number,
): Task<Plan> {
  const found: FoundTerm[] = [];
  for (const { term } of terms) found.push(yield* findTerm(context, field.name, term, boost > 0));
  const docFreqs = found.map(({ docFreq }) => docFreq);
  const bm25 = boost > 0 ? bm25Of(context.index, field.name, field.similarity) : undefined;
  const plan = planOf(context.job, (segment) => {
    const parts = [];
    for (const [i, { position }] of terms.entries()) {
      const postings = found[i].postings.get(segment);
      if (!postings) return undefined;
      parts.push({ postings, offset: position });
    }
    return new PhraseMatcher(
      parts,
      bm25?.weight(boost, docFreqs) ?? 0,
      scoringOf(segment, field.name, bm25),
      context.job,
    );
  });
  context.observer?.leaf(plan, {
    kind: 'words',
    field: field.name,
    places: terms.map(({ term, position }) => ({ terms: [term], position })),
    docFreqs,
    similarity: field.similarity,
    weight: boost,
  });
  return plan;
}

/** Unless it `isScored`, the term is not looked for where the search cannot match, and `docFreq` leaves that out. */
export function* findTerm(
  { index, job, outOfReach }: PlanContext,
  field: string,
  term: Uint8Array,
  isScored = true,
): Task<FoundTerm> {
  const postings = new Map<Segment, Postings>();
  let docFreq = 0;
  yield* job.together(index.segments, (segment) => {
    const [terms, isNeeded] = [segment.terms(field), !outOfReach?.has(segment)];
    if (!terms || !(isNeeded || isScored)) return;
    terms.prefetch();
    const found = terms.postingsOf(term);
    if (!found) return;
    if (isNeeded) found.prefetch();
    postings.set(segment, found);
    docFreq += found.docFreq;
  });
  return { term, docFreq, postings };
}

export function* findTerms(
  context: PlanContext,
  field: string,
  terms: readonly (string | Buffer)[],
): Task<FoundTerm[]> {
  const found: FoundTerm[] = [];
  for (const term of terms) found.push(yield* findTerm(context, field, Buffer.from(term)));
  return found;
}

const bm25ByField = new WeakMap<SearchableIndex, Map<string, Bm25>>();

/** Called after `findTerm`, which has opened every segment, so it cannot miss. */
export function bm25Of(index: SearchableIndex, field: string, similarity: Similarity): Bm25 {
  let cached = bm25ByField.get(index);
  if (!cached) bm25ByField.set(index, (cached = new Map<string, Bm25>()));
  let bm25 = cached.get(field);
  if (bm25) return bm25;
  const { docCount, tokenCount } = fieldTotals(index, field);
  cached.set(field, (bm25 = new Bm25(similarity, docCount, tokenCount)));
  return bm25;
}

/** Also needs the segments open. */
export function fieldTotals(index: SearchableIndex, field: string): { docCount: number; tokenCount: number } {
  let docCount = 0;
  let tokenCount = 0;
  for (const segment of index.segments) {
    docCount += segment.terms(field)?.info.docCount ?? 0;
    tokenCount += segment.terms(field)?.info.tokenCount ?? 0;
  }
  return { docCount, tokenCount };
}

export function scoringOf(segment: Segment, field: string, bm25: Bm25 | undefined): TextScoring | undefined {
  const norms = segment.fields.get(field)?.norms;
  return bm25 && norms && { bm25, norms };
}
