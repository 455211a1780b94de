import type { NodeState } from '../../../backend/node-state.ts';
import type { PackedBody } from '../../../request/bodies.ts';
import type { Params } from '../../../request/params.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import type { Query } from '../../../search/plan/plan.ts';
import type { PlannerOptions } from '../../../search/queries/planner.ts';
import type { SearchableIndex } from '../../../search/searchable-index.ts';
import type { ThreadReply } from '../../protocol.ts';

export interface ReadCall {
  /** Those that chose the indices have been read. */
  readonly params: Params;
  readonly body: PackedBody;
  readonly indices: readonly SearchableIndex[];
  /** What the aliases through which an index was named let through, by its name. */
  readonly indexFilters: ReadonlyMap<string, Query> | undefined;
  readonly plannerOptions: PlannerOptions;
  readonly state: NodeState;
  readonly job: Job;
}

export type ReadAction = (call: ReadCall) => ThreadReply | Task<ThreadReply>;
