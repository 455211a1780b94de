import type { Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import { Conjunction } from '../match/conjunction.ts';
import { AllDocs, ConstantScore } from '../match/constant-matchers.ts';
import { ANY_SUMMED, Disjunction, type Combination } from '../match/disjunction.ts';
import type { Matcher } from '../match/matcher.ts';
import type { Plan } from './plan.ts';

export interface Clauses {
  readonly required?: readonly Plan[];
  readonly optional?: readonly Plan[];
  readonly excluded?: readonly Plan[];
  /** How many optional clauses must match. Without required clauses, one must in any case. */
  readonly minimumMatches?: number;
}

/** How a plan is put together from others. */
export type Composition =
  | ({ readonly kind: 'bool' } & Required<Clauses>)
  | { readonly kind: 'best'; readonly plans: readonly Plan[]; readonly tieBreaker: number }
  | { readonly kind: 'constant'; readonly inner: Plan; readonly score: number };

export interface CompoundPlan extends Plan {
  /** Only highlights and explanations ask. */
  composition(): Composition;
}

export function boolPlan({ required = [], optional = [], excluded = [], minimumMatches = 0 }: Clauses): CompoundPlan {
  const needed = required.length === 0 ? Math.max(1, minimumMatches) : minimumMatches;
  return {
    composition: () => ({ kind: 'bool', required, optional, excluded, minimumMatches }),
    *matcher(segment) {
      let musts: Matcher[] = [];
      for (const plan of required) {
        const matcher = yield* plan.matcher(segment);
        if (!matcher) return undefined;
        musts.push(matcher);
      }
      const shoulds = yield* matchersOf(optional, segment);
      if (shoulds.length < needed) return undefined;
      if (needed === shoulds.length) musts.push(...shoulds);
      else if (needed > 0) musts.push(combine(shoulds, { minimumMatches: needed, tieBreaker: 1 }) as Matcher);
      const narrowing = musts.filter((matcher) => !(matcher instanceof AllDocs && matcher.maxScore() === 0));
      musts = narrowing.length > 0 ? narrowing : musts.slice(0, 1);

      const bonus = needed === 0 ? combine(shoulds, ANY_SUMMED) : undefined;
      const banned = combine(yield* matchersOf(excluded, segment), ANY_SUMMED);
      return musts.length === 1 && !bonus && !banned ? musts[0] : new Conjunction(musts, banned, bonus);
    },
  };
}

/** Scores a document by its best clause, plus `tieBreaker` times the others. */
export function bestOfPlan(plans: readonly Plan[], tieBreaker: number): CompoundPlan {
  return {
    composition: () => ({ kind: 'best', plans, tieBreaker }),
    *matcher(segment) {
      return combine(yield* matchersOf(plans, segment), { minimumMatches: 1, tieBreaker: Math.fround(tieBreaker) });
    },
  };
}

export function constantPlan(inner: Plan, score: number): CompoundPlan {
  return {
    composition: () => ({ kind: 'constant', inner, score }),
    *matcher(segment) {
      const matcher = yield* inner.matcher(segment);
      return matcher && new ConstantScore(matcher, score);
    },
  };
}

export function combine(matchers: readonly Matcher[], combination: Combination): Matcher | undefined {
  return matchers.length <= 1 ? matchers[0] : new Disjunction(matchers, combination);
}

export function* matchersOf(plans: readonly Plan[], segment: Segment): Task<Matcher[]> {
  const matchers: Matcher[] = [];
  for (const plan of plans) {
    const matcher = yield* plan.matcher(segment);
    if (matcher) matchers.push(matcher);
  }
  return matchers;
}
