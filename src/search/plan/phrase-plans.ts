import { illegalArgument, type ApiError } from '../../common/errors.ts';
import { prefixFieldFor, type TextField } from '../../index/mapping/fields/text-field.ts';
import type { Task } from '../../runtime/job.ts';
import { constantPlan } from './compound-plans.ts';
import { loosePhrasePlan } from './loose-phrase-plans.ts';
import type { Plan, PlanContext } from './plan.ts';
import { synonymPlan } from './synonym-plans.ts';
import { exactPhrasePlan } from './term-plans.ts';
import { pathsThrough, positioned, unstacked, type Path } from './token-graph.ts';

export interface Phrase {
  /** Any of these readings will do. */
  readonly paths: readonly Path[];
  /** How many moves its words may be out of place. */
  readonly slop: number;
  /** If it is set, the last words are prefixes of so many terms. */
  readonly expansions: number | undefined;
  /** Whether it was read from a graph of tokens. Then a word adds to its weight only once. */
  readonly isGraph?: boolean;
}

export function* phrasePlan(context: PlanContext, field: TextField, phrase: Phrase, weight: number): Task<Plan> {
  const { paths, slop, expansions, isGraph } = phrase;
  const [path] = paths;
  if (!field.hasPositions && (isGraph || path.length > 1)) throw noPositions(field.name);
  if (field.isUnscored && weight > 0) return constantPlan(yield* phrasePlan(context, field, phrase, 0), weight);
  if (isGraph || slop > 0) return yield* loosePhrasePlan(context, field, phrase, weight);

  if (field.shingles && path.length > 1 && path.every(({ increment }) => increment === 1)) {
    const size = Math.min(path.length, field.shingles.length + 1);
    return yield* phrasePlan(
      context,
      field.shingles[size - 2],
      { ...phrase, paths: [shingled(context, path, size)] },
      weight,
    );
  }
  const { words } = path[path.length - 1];
  const prefixes = expansions === undefined || field.shingles ? undefined : prefixFieldFor(field, words);
  if (prefixes) {
    if (path.length === 1) return yield* synonymPlan(context, prefixes, words, weight);
    return yield* loosePhrasePlan(context, field, { ...phrase, isGraph: true }, weight, prefixes);
  }
  if (expansions !== undefined || path.some((place) => place.words.length > 1))
    return yield* loosePhrasePlan(context, field, phrase, weight);
  const terms = positioned(path).map((place) => ({ term: Buffer.from(place.words[0]), position: place.position }));
  return yield* terms.length === 1
    ? synonymPlan(context, field, words, weight)
    : exactPhrasePlan(context, field, terms, weight);
}

export function noPositions(field: string): ApiError {
  return illegalArgument(`field:[${field}] was indexed without position data; cannot run PhraseQuery`);
}

/** The same phrase, in rows of `size` words. */
function shingled(context: PlanContext, path: Path, size: number): Path {
  return path.slice(size - 1).map((_, i) => {
    const rows = pathsThrough(
      path.slice(i, i + size).map((place) => unstacked([[place]])),
      (clauses) => context.addClauses(clauses),
    );
    return { words: rows.map((row) => row.map(({ words }) => words[0]).join(' ')), increment: 1 };
  });
}
