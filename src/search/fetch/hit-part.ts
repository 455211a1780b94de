import type { JsonOutput } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Query } from '../plan/plan.ts';
import type { PlannerOptions } from '../queries/planner.ts';
import type { SearchableIndex } from '../searchable-index.ts';

/** Something that a request can ask for beside each hit, such as highlights. `Wanted` is plain data. */
export interface HitPartType<Wanted> {
  /** Undefined if it is not asked for. Inner hits have no URL, and so empty parameters. */
  read(members: Members, params: Params): Wanted | undefined;
  /** Whether asking for it leaves `_source` out, unless the request says otherwise. */
  hidesSource?(wanted: Wanted): boolean;
  /** Is called once for each index that has a hit. */
  bind(wanted: Wanted, context: FetchContext): HitPart | Task<HitPart>;
}

export interface FetchContext {
  readonly index: SearchableIndex;
  readonly job: Job;
  /** The query that found the hits. For nested hits it is the one inside the `nested` query. */
  readonly query: Query;
  readonly plannerOptions: PlannerOptions;
  /** Set if the hits' scores are no longer those of `query`. */
  readonly isRescored?: boolean;
}

/** Adds to one hit. */
export type HitPart = (hit: FetchedHit) => Task<void>;

export interface FetchedHit {
  readonly segment: Segment;
  readonly doc: number;
  readonly score: number;
  /** The path of the nested object that the hit is, or undefined for a whole document. */
  readonly nestedPath: string | undefined;
  /** Its own copy of the source. That of a nested hit has only the one object, under its full path. */
  source(): Task<Buffer>;
  /** What is shown under `fields`. */
  readonly fields: Map<string, JsonOutput[]>;
  /** Further members of the hit, such as `highlight`. */
  readonly members: Map<string, JsonOutput>;
  /** Whether `_id` and `_routing` are shown. */
  showsMetadata: boolean;
}
