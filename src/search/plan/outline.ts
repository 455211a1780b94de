import type { Task } from '../../runtime/job.ts';
import type { Composition, CompoundPlan } from './compound-plans.ts';
import type { PlanObserver, Sought } from './observer.ts';
import type { Plan, Query } from './plan.ts';

/** The node of a query that a plan was made for. */
export interface Origin {
  readonly query: Query;
  /** With the node's own boost. */
  readonly weight: number;
  /** What its matches come from: the `query` inside it, the first of others, or else the leaves that it made. */
  readonly sources: readonly Plan[];
}

/** What the plans of one query are made of. */
export class Outline implements PlanObserver {
  private readonly origins = new Map<Plan, Origin>();
  private readonly sought = new Map<Plan, Sought>();
  private current = { inner: new Map<Query | undefined, Plan>(), leaves: [] as Plan[] };

  *node(query: Query, weight: number, planning: Task<Plan>): Task<Plan> {
    const outer = this.current;
    const { inner, leaves } = (this.current = { inner: new Map<Query | undefined, Plan>(), leaves: [] });
    try {
      const plan = yield* planning;
      const main = inner.get((query as { query?: Query }).query) ?? [...inner.values()].at(0);
      const sources = main ? [main] : leaves;
      if (!this.origins.has(plan))
        this.origins.set(plan, { query, weight: Math.fround(weight * Math.fround(query.boost)), sources });
      outer.inner.set(query, plan);
      return plan;
    } finally {
      this.current = outer;
    }
  }

  leaf(plan: Plan, sought: Sought): void {
    this.sought.set(plan, sought);
    this.current.leaves.push(plan);
  }

  originOf(plan: Plan): Origin | undefined {
    return this.origins.get(plan);
  }

  soughtBy(plan: Plan): Sought | undefined {
    return this.sought.get(plan);
  }

  /** All that a plan searches for, in the query's order, but for what it excludes. */
  wantedBy(plan: Plan): Sought[] {
    const sought = this.sought.get(plan);
    if (sought) return [sought];
    const composition = compositionOf(plan);
    const parts = composition ? wantedParts(composition) : (this.origins.get(plan)?.sources ?? []);
    return parts.flatMap((part) => this.wantedBy(part));
  }
}

export function compositionOf(plan: Plan): Composition | undefined {
  return (plan as Partial<CompoundPlan>).composition?.();
}

export function wantedParts(composition: Composition): readonly Plan[] {
  if (composition.kind === 'bool') return [...composition.required, ...composition.optional];
  return composition.kind === 'best' ? composition.plans : [composition.inner];
}
