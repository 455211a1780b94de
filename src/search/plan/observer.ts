import type { Task } from '../../runtime/job.ts';
import type { Plan, Query } from './plan.ts';

/** Watches a query being planned, and so learns what it searches for. */
export interface PlanObserver {
  /** Stands around the planning of each node of the query. */
  node(query: Query, weight: number, planning: Task<Plan>): Task<Plan>;
}
