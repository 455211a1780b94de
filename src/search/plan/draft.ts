import { boolPlan } from './compound-plans.ts';
import { resolveMinimumShouldMatch } from './minimum-should-match.ts';
import type { Plan } from './plan.ts';

export type Occur = 'required' | 'optional' | 'excluded';

export interface DraftClause {
  readonly occur: Occur;
  readonly plan: Plan;
}

/** A plan, or the clauses of one that `minimum_should_match` or a surrounding query may still have a say in. */
export type Draft = Plan | DraftClause[];

export function occurOf(operator: 'and' | 'or'): Occur {
  return operator === 'and' ? 'required' : 'optional';
}

export function joinDraft(plans: readonly Plan[], operator: 'and' | 'or'): Draft {
  return plans.length === 1 ? plans[0] : plans.map((plan) => ({ occur: occurOf(operator), plan }));
}

export function finishDraft(draft: Draft, minimumShouldMatch?: string): Plan {
  if (!Array.isArray(draft)) return draft;
  const plans = { required: [] as Plan[], optional: [] as Plan[], excluded: [] as Plan[] };
  for (const { occur, plan } of draft) plans[occur].push(plan);
  const { required, optional, excluded } = plans;
  const minimumMatches = resolveMinimumShouldMatch(minimumShouldMatch, optional.length);
  return boolPlan({ required, optional, excluded, minimumMatches });
}
