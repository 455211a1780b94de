import type { PackedBody } from '../../request/bodies.ts';
import type { Params } from '../../request/params.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { ThreadReply } from '../protocol.ts';
import type { Catalog } from './catalog.ts';

export interface WriteCall {
  readonly params: Params;
  readonly body: PackedBody;
  readonly catalog: Catalog;
  readonly job: Job;
}

export type WriteAction = (call: WriteCall) => Task<ThreadReply>;
