import type { Running } from '../runtime/scheduler.ts';
import type { Chunking, Span } from './chunks.ts';
import type { ModelSpec } from './files/spec.ts';
import type { Embedding, Input, Purpose } from './model.ts';

export interface ModelThreadData {
  /** How many cores one batch may use. */
  readonly cores: number;
  /** Whether it runs only when nothing else wants to. */
  readonly isBackground: boolean;
}

/** A thread keeps what it has loaded by `revision`. */
export interface ModelOrder extends ModelSpec {
  readonly id: string;
  readonly revision: string;
}

export type ModelThreadService = {
  embed(order: { model: ModelOrder; input: Input; purpose: Purpose }): Running<Embedding>;
  /** Without a model, only words are counted. */
  split(order: { model: ModelOrder | undefined; text: string; chunking: Chunking }): Running<Span[]>;
};
