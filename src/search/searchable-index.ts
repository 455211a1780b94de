import type { Schema } from '../index/mapping/schema.ts';
import type { Segment } from '../segment/segment.ts';

/** One refreshed state of an index. It never changes, so what is derived from it may be cached by it. */
export interface SearchableIndex {
  readonly name: string;
  readonly uuid: string;
  readonly schema: Schema;
  readonly segments: readonly Segment[];
}

/** Whether its segments are in a store that must be waited for. */
export function isRemote({ segments }: SearchableIndex): boolean {
  return segments.length > 0 && !segments[0].file.isLocal;
}
