import type { Dictionaries } from '../../index/dictionary/dictionaries.ts';
import type { GraphMemory } from '../../index/nearest/graph-memory.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import { AllDocs } from '../match/constant-matchers.ts';
import type { Matcher } from '../match/matcher.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import type { NeighboursFound, NeighboursOrder } from '../vector/segment-searches.ts';
import type { PlanObserver } from './observer.ts';

/** A node of a query tree, which is plain data. Its other members are known to the file of its type alone. */
export interface Query {
  readonly type: string;
  readonly boost: number;
}

/** A query bound to one index: its terms are analyzed and weighted. */
export interface Plan {
  /** Undefined if nothing in the segment matches. */
  matcher(segment: Segment): Task<Matcher | undefined>;
}

/** What a query can reach outside its index. */
export interface Surroundings {
  readonly storedScripts: ReadonlyMap<string, string>;
  /** The names of an index's aliases and of its data stream. */
  otherNamesOf(index: string): readonly string[];
  /** The newest source of a document in any index, as text. One request gets the same answer each time that it asks. */
  lookUp(address: DocumentAddress): Task<string | undefined>;
  readonly vectors?: { readonly dictionaries: Dictionaries; readonly graphMemory: GraphMemory };
  /** The other threads, if this one leads a search. */
  readonly helpers?: Helpers | undefined;
}

export interface Helpers {
  idleCount(): number;
  findNeighbours(index: SearchableIndex, order: NeighboursOrder): Promise<NeighboursFound>;
}

export interface DocumentAddress {
  readonly index: string;
  readonly id: string;
  readonly routing: string | undefined;
}

export interface PlanContext {
  readonly surroundings: Surroundings;
  /** Set while a query is planned to be highlighted or explained. */
  readonly observer?: PlanObserver;
  readonly index: SearchableIndex;
  /** What the aliases through which an index was named let through, by its name. */
  readonly indexFilters?: ReadonlyMap<string, Query> | undefined;
  /** The path of the nested objects that are being searched, or undefined for whole documents. */
  nestedPath: string | undefined;
  /** While a search's own query is planned: the remote segments in which its ranges let nothing match. */
  outOfReach: ReadonlySet<Segment> | undefined;
  readonly job: Job;
  /** Plans add the time that they are sure to take, so that a long search is shared from its start. */
  knownNanos: number;
  /** One instant for the whole request. */
  readonly now: number;
  /** How many hits the request reaches to. */
  readonly size: number;
  /** Scores are multiplied by `weight`. Filters have weight 0, which spares them the work of scoring. */
  plan(query: Query, weight: number): Task<Plan>;
  /** Counts clauses against the request's limit. */
  addClauses(count: number): void;
}

/** A plan whose matchers are made in one repeatable step. */
export function planOf(job: Job, create: (segment: Segment) => Matcher | undefined): Plan {
  return { matcher: (segment) => job.once(() => create(segment)) };
}

export function noDocs({ job, observer }: PlanContext): Plan {
  const plan = planOf(job, () => undefined);
  observer?.leaf(plan, { kind: 'none', weight: 0 });
  return plan;
}

export function allDocs({ job, observer }: PlanContext, score: number): Plan {
  const plan = planOf(job, ({ docCount }) => new AllDocs(docCount, score));
  observer?.leaf(plan, { kind: 'all', weight: score });
  return plan;
}
