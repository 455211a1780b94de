import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import type { Guarded } from '../backend/guard-host.ts';
import type { Params } from '../request/params.ts';
import type { Principal } from './access/logins.ts';
import type { FlowControl } from './flow/flow-control.ts';
import type { Isolator } from './isolation/isolator.ts';
import type { AccessLogs } from './logs/access-logs.ts';
import type { RequestCounts } from './monitoring/request-counts.ts';

/** What the guard's own routes work with. */
export interface GuardParts extends Guarded {
  readonly flow: FlowControl;
  readonly isolator: Isolator;
  readonly logs: AccessLogs;
  readonly requests: RequestCounts;
  /** Whether a login is needed even while no user exists. */
  readonly isExposed: boolean;
}

export interface GuardCall {
  readonly call: Call;
  readonly params: Params;
  /** Undefined where nobody has to log in. */
  readonly principal: Principal | undefined;
}

export type GuardAction<Parts = GuardParts> = (call: GuardCall, guard: Parts) => Promise<Reply> | Reply;
export type GuardActions<Parts = GuardParts> = Partial<Record<Action, GuardAction<Parts>>>;
