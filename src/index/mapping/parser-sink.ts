import type { DocumentSink } from './field.ts';

export interface NestedObject {
  /** Its full name, as UTF-8. */
  readonly path: Uint8Array;
  /** How many objects of its path come before it in its parent. */
  readonly offset: number;
  /** Where it starts in the scanned bytes. */
  readonly start: number;
}

/** Takes a whole document: its values, and its nested objects as documents that follow it. */
export interface ParserSink extends DocumentSink {
  /** The document that values go to. Each field must get its documents in ascending order. */
  doc: number;
  /** Starts a document, and makes it `doc`. */
  beginNested(object: NestedObject, ancestors: readonly number[]): void;
}

const ignore = (): void => undefined;

/** For a pass that only checks a document. */
export const DISCARD: ParserSink = {
  doc: 0,
  beginNested: ignore,
  addTokens: ignore,
  addKeyword: ignore,
  addNumber: ignore,
  addVector: ignore,
  addCentroid: ignore,
  elideSource: ignore,
};

export const DISCARD_REPLAYED: ParserSink = { ...DISCARD, isReplaying: true };
