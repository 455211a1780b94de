import type { Running } from '../runtime/scheduler.ts';
import type { Chunking, Span } from './chunks.ts';

/** Some models want to be told which side of a search a text is on. Queries also go before passages. */
export type Purpose = 'query' | 'passage';

/** A text, or the bytes of an image file. */
export type Input = string | Uint8Array;

export interface Embedding {
  readonly vector: Float32Array;
  /** Whether the model saw only the start of the text. */
  readonly isTruncated: boolean;
}

/** A model on this machine or behind a URL. It is given one input at a time, and makes its own batches. */
export interface Model {
  readonly id: string;
  /** Changes whenever the same id may give other vectors. */
  readonly revision: string;
  readonly takesText: boolean;
  readonly takesImages: boolean;
  embed(input: Input, purpose: Purpose): Running<Embedding>;
  /** Cuts a text into passages that the model reads whole. */
  split(text: string, chunking: Chunking): Running<Span[]>;
}
