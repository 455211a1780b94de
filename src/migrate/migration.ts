import type { Checkpoint } from './checkpoint.ts';
import type { Endpoint } from './endpoint.ts';

/** Is told how a migration is getting on. */
export interface Reporter {
  note(text: string): void;
  /** Documents start to move: so many of the index's `total` are there already. */
  start(index: string, done: number, total: number): void;
  advance(documents: number): void;
  stop(): void;
}

/** What the steps of a migration work with. */
export interface Migration {
  readonly source: Endpoint;
  readonly target: Endpoint;
  readonly checkpoint: Checkpoint;
  readonly reporter: Reporter;
  /** How many documents are read at a time. */
  readonly batch: number;
}
