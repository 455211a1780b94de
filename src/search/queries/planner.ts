import { ApiError } from '../../common/errors.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { PlanObserver } from '../plan/observer.ts';
import type { Plan, PlanContext, Query, Surroundings } from '../plan/plan.ts';
import { shardError } from '../plan/shard-error.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { QUERY_TYPES } from './query-types.ts';

export interface PlannerOptions {
  readonly now: number;
  readonly size: number;
  readonly maxClauses: number;
  readonly surroundings?: Surroundings;
  readonly observer?: PlanObserver;
  readonly nestedPath?: string | undefined;
  readonly indexFilters?: PlanContext['indexFilters'];
}

const ALONE: Surroundings = {
  storedScripts: new Map(),
  otherNamesOf: () => [],
  lookUp({ index }) {
    throw indexNotFound(index);
  },
};

/** Errors that mean that the query does not suit the mapping. OpenSearch reports them as the index's own. */
const ABOUT_THE_QUERY = ['illegal_argument_exception', 'number_format_exception', 'too_many_clauses'];

/** Plans the queries of one request on one index. */
export class Planner implements PlanContext {
  readonly now: number;
  readonly size: number;
  readonly surroundings: Surroundings;
  readonly observer: PlanObserver | undefined;
  readonly indexFilters: PlanContext['indexFilters'];
  private readonly maxClauses: number;
  nestedPath: string | undefined;
  outOfReach: PlanContext['outOfReach'] = undefined;
  clauses = 1;
  knownNanos = 0;

  constructor(
    readonly index: SearchableIndex,
    readonly job: Job,
    readonly options: PlannerOptions,
  ) {
    const { now, size, maxClauses, surroundings = ALONE, observer, nestedPath, indexFilters } = options;
    this.surroundings = surroundings;
    this.observer = observer;
    this.nestedPath = nestedPath;
    this.indexFilters = indexFilters;
    this.now = now;
    this.size = size;
    this.maxClauses = maxClauses;
  }

  *planRoot(query: Query, weight: number): Task<Plan> {
    try {
      return yield* this.plan(query, weight);
    } catch (error) {
      if (!(error instanceof ApiError) || !ABOUT_THE_QUERY.includes(error.type)) throw error;
      throw shardError(this.index, `failed to create query: ${error.message}`, error);
    }
  }

  plan(query: Query, weight: number): Task<Plan> {
    const planning = this.planNode(query, weight);
    return this.observer ? this.observer.node(query, weight, planning) : planning;
  }

  private *planNode(query: Query, weight: number): Task<Plan> {
    if (this.job.sliceIsOver()) yield;
    const planned = QUERY_TYPES[query.type].plan(query, this, Math.fround(weight * Math.fround(query.boost)));
    return 'matcher' in planned ? planned : yield* planned;
  }

  addClauses(count: number): void {
    this.clauses += Math.max(0, count);
    if (this.clauses > this.maxClauses)
      throw new ApiError('too_many_clauses', `maxClauseCount is set to ${this.maxClauses}`);
  }
}
