import type { Checkpoint } from './checkpoint.ts';
import type { Endpoint } from '../client/endpoint.ts';
import type { Reporter } from '../client/reporter.ts';

/** What the steps of a migration work with. */
export interface Migration {
  readonly source: Endpoint;
  readonly target: Endpoint;
  readonly checkpoint: Checkpoint;
  readonly reporter: Reporter;
  /** How many documents are read at a time. */
  readonly batch: number;
}
