import type { Backend, Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import type { TaskThread } from './by-query/task-thread.ts';
import type { Turns } from './by-query/turns.ts';
import type { TaskRegistry } from './registry.ts';
import type { TaskResults } from './results.ts';

/** What the actions on tasks work with. */
export interface TaskParts {
  readonly below: Backend;
  readonly host: FeatureHost;
  readonly registry: TaskRegistry;
  readonly results: TaskResults;
  readonly thread: TaskThread;
  readonly turns: Turns;
}

export type TaskAction = (call: Call, parts: TaskParts) => Promise<Reply>;
