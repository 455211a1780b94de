import { illegalArgument } from '../../common/errors.ts';
import type { KeywordField, TextField } from '../../index/mapping/field.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import type { TermCursor } from '../../segment/term-dictionary.ts';
import { AcceptedTerms, type Acceptor } from '../automata/acceptor.ts';
import { boolPlan } from './compound-plans.ts';
import type { Plan, PlanContext } from './plan.ts';
import { findTerm, foundTermPlan, similarityOfTerms, type FoundTerm } from './term-plans.ts';
import { TermUnion } from './term-set-plans.ts';

/** How the terms that a pattern stands for are scored. */
export interface Rewrite {
  /** One score for a document; or for each term its boost, its BM25, or its BM25 as if it were the most frequent. */
  readonly scoring: 'constant' | 'boost' | 'own' | 'blended';
  /** How many of the best terms are kept. */
  readonly size: number;
}

/** Lucene keeps no more terms than a query may have clauses by default. */
const MOST_TERMS = 1024;
const BYTES_PER_TERM = 200;

export function readRewrite(members: Members, name: string): string | undefined {
  return members.any(name) === null ? undefined : members.string(name);
}

export function parseRewrite(text = 'constant_score'): Rewrite {
  if (/^constant_score(_boolean|_blended)?$/.test(text)) return { scoring: 'constant', size: Infinity };
  if (text === 'scoring_boolean') return { scoring: 'own', size: Infinity };
  const [, kind, size] = /^top_terms_(boost_|blended_freqs_|)(\d{1,9})$/.exec(text) ?? [];
  if (!(Number(size) > 0)) throw illegalArgument(`Failed to parse rewrite_method [${text}]`);
  return { scoring: kind === '' ? 'own' : kind === 'boost_' ? 'boost' : 'blended', size: Number(size) };
}

/** Documents with any term that an acceptor takes. `boostOf` rates the term that it has just taken. */
export function* expansionPlan(
  context: PlanContext,
  field: TextField | KeywordField,
  acceptor: Acceptor,
  { scoring, size }: Rewrite,
  weight: number,
  boostOf: (term: string) => number = () => 1,
): Task<Plan> {
  if (scoring === 'constant') return constantExpansionPlan(context, field.name, acceptor, weight);
  const best = yield* bestTerms(context, field.name, acceptor, size, boostOf);
  const found: FoundTerm[] = [];
  for (const { term } of best) found.push(yield* findTerm(context, field.name, term));
  const mostDocs = Math.max(...found.map(({ docFreq }) => docFreq));
  const similarity = scoring === 'boost' ? undefined : similarityOfTerms(context, field);
  const optional = found.map((term, i) => {
    const rated = scoring === 'blended' ? { ...term, docFreq: mostDocs } : term;
    return foundTermPlan(context, field, similarity, rated, Math.fround(weight * Math.max(0, best[i].boost)));
  });
  return boolPlan({ optional });
}

/** The first `count` terms that are met in going through the segments, which is how OpenSearch completes a phrase. */
export function* firstTerms(context: PlanContext, field: string, acceptor: Acceptor, count: number): Task<Buffer[]> {
  const terms = new Set<string>();
  for (const segment of context.index.segments) {
    const next = yield* acceptedIn(context, segment, field, acceptor);
    for (let cursor; terms.size < Math.max(1, count) && (cursor = yield* next());) {
      if (!terms.has(cursor.text())) keepTerm(context, cursor.termLength, terms.size === 0);
      terms.add(cursor.text());
    }
  }
  return Array.from(terms, (term) => Buffer.from(term));
}

function constantExpansionPlan(context: PlanContext, field: string, acceptor: Acceptor, score: number): Plan {
  return {
    *matcher(segment) {
      const union = new TermUnion(segment, score, context.job);
      const next = yield* acceptedIn(context, segment, field, acceptor);
      for (let cursor; (cursor = yield* next());) yield* union.add(cursor.postings());
      return union.matcher();
    },
  };
}

interface RatedTerm {
  readonly term: Buffer;
  readonly boost: number;
}

/** By falling boost, and then in the terms' order. */
function* bestTerms(
  context: PlanContext,
  field: string,
  acceptor: Acceptor,
  size: number,
  boostOf: (term: string) => number,
): Task<RatedTerm[]> {
  const limit = size === Infinity ? size : Math.min(size, MOST_TERMS);
  const best: RatedTerm[] = [];
  for (const segment of context.index.segments) {
    const next = yield* acceptedIn(context, segment, field, acceptor);
    for (let cursor; (cursor = yield* next());) {
      const text = cursor.text();
      const [term, boost] = [Buffer.from(text), boostOf(text)];
      const at = best.findLastIndex((other) => (boost - other.boost || other.term.compare(term)) <= 0) + 1;
      if (at >= limit || best[at - 1]?.term.equals(term)) continue;
      best.splice(at, 0, { term, boost });
      if (best.length > limit) best.pop();
      else keepTerm(context, term.length, best.length === 1);
    }
  }
  return best;
}

/** The pattern has been counted as a clause, which its first term takes over. */
function keepTerm(context: PlanContext, length: number, isFirst: boolean): void {
  context.job.charge(length + BYTES_PER_TERM * context.index.segments.length);
  if (!isFirst) context.addClauses(1);
}

/** Returns a function that moves a cursor to a segment's next accepted term, if there is one. */
export function* acceptedIn(
  { job }: PlanContext,
  segment: Segment,
  field: string,
  acceptor: Acceptor,
): Task<() => Task<TermCursor | undefined>> {
  const dictionary = yield* job.once(() => segment.terms(field));
  const terms = dictionary && new AcceptedTerms(dictionary, acceptor);
  return function* () {
    while (terms && !terms.isDone) if (yield* job.once(() => terms.advance())) return terms.cursor;
    return undefined;
  };
}
