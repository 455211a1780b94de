import { compareText } from '../../common/bytes.ts';
import type { Long } from '../../common/long.ts';
import type { SortKey } from './sort-keys.ts';

/** Null is a missing keyword. Missing numbers have a stand-in value, as in OpenSearch. */
export type SortValue = Long | string | null;

/** A match that may be among the best. Plain data, so that threads can merge their lists. */
export interface RankedHit {
  /** Positions in the request's indices, and in that index's segments. */
  readonly index: number;
  readonly segment: number;
  readonly doc: number;
  readonly score: number;
  /** One for each sort key. Empty when sorting by relevance. */
  readonly values: readonly SortValue[];
}

/** About what a hit takes on the heap, without its text. */
export const RANKED_HIT_BYTES = 160;

/** The order of hits. Ties go to the document that was indexed first. */
export function hitOrder(keys: readonly SortKey[]): (a: RankedHit, b: RankedHit) => number {
  return (a, b) => {
    if (keys.length === 0 && a.score !== b.score) return b.score - a.score;
    for (let i = 0; i < keys.length; i++) {
      const order = compareValues(a.values[i], b.values[i], keys[i]);
      if (order !== 0) return order;
    }
    return a.index - b.index || a.segment - b.segment || a.doc - b.doc;
  };
}

function compareValues(a: SortValue, b: SortValue, { descending, missing }: SortKey): number {
  if (a === null || b === null) return (Number(a === null) - Number(b === null)) * (missing === '_first' ? -1 : 1);
  const order = typeof a === 'string' && typeof b === 'string' ? compareText(a, b) : a < b ? -1 : a > b ? 1 : 0;
  return descending ? -order : order;
}
