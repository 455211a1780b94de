import type { JsonObject } from '../../json/value.ts';
import type { Query } from '../plan/plan.ts';

/** What the parts of a query ask to have shown beside each hit. Parsing fills it. */
export interface QueryNotes {
  /** By `_name`. */
  readonly named: Map<string, Query>;
  readonly innerHits: InnerHitsNote[];
}

export interface InnerHitsNote {
  readonly path: string;
  readonly query: Query;
  readonly options: JsonObject;
  /** Those of `query`. */
  readonly notes: QueryNotes;
}

export function newNotes(): QueryNotes {
  return { named: new Map(), innerHits: [] };
}
